using L0Notebooks.Proton;
using static System.FormattableString;

namespace L0Notebooks.Files;

/// <summary>Weights from a file. They belong to the spots that it describes, or failing that to an order.</summary>
internal sealed record StoredPlan(Vec Weights)
{
    // In mm.
    private const double IsocentreTolerance = 0.05;

    /// <summary>What is said of each weight's spot, if anything is.</summary>
    public StoredSpot[]? Rows { get; init; }

    /// <summary>The variables that those rows come from, if they do from a workspace.</summary>
    public (Node Pln, Node Stf)? Workspace { get; init; }

    private StoredSpot[] InUse => [.. Rows?.Where((_, i) => Weights[i] != 0) ?? []];

    private bool DescribesItsSpots => Rows is not null && InUse.All(row => row.Spot is not null);

    /// <summary>Reads a file. A <c>weights.mat</c> has its spots in the <c>weights.csv</c> saved with it.</summary>
    public static StoredPlan Load(string path)
    {
        var stored = Read(path);
        var bad = Array.FindIndex(stored.Weights.Raw, weight => !(weight >= 0 && double.IsFinite(weight)));
        if (bad >= 0)
        {
            var cause = Invariant($"the weight of spot {bad + 1} is {stored.Weights[bad]}");
            throw new InputException(path, $"{cause}; it must be a number of at least 0.");
        }

        var table = Path.ChangeExtension(path, ".csv");
        var hasTable = stored.Rows is null && EarlierResults.IsResult(table);
        return hasTable && Read(table) is var beside && beside.Weights.Equals(stored.Weights)
            ? beside
            : stored;
    }

    /// <summary>The plan with its isocentres in a patient's coordinates.</summary>
    public StoredPlan InWorldOf(Patient patient)
    {
        var isocentres = new Isocentres(patient);
        Xyz[] given = [.. InUse.Select(row => row.Isocentre).OfType<(double, double, double)>().Distinct()];
        return Workspace is var (pln, stf) && isocentres.CountFromCorner(given, pln, stf)
            ? this with { Rows = [.. Rows!.Select(row => row with { Isocentre = isocentres.Moved(row.Isocentre) })] }
            : this;
    }

    /// <summary>The settings with what they leave open taken from the plan, and with its spots among theirs.</summary>
    public DoseSettings Into(DoseSettings settings)
    {
        if (!DescribesItsSpots)
        {
            return settings;
        }

        var rays = Workspace?.Stf.Items.SelectMany(beam => beam["ray"].Items) ?? [];
        Input.Check(
            settings.Fields is not null || !rays.Any(ray => ray["focusIx"].Exists && ray["focusIx"].Numbers.Max() > 1),
            $"the plan has spots of other sizes than the first. Name the file with its stf among the case's too.");
        var including = settings with { Including = [.. InUse.Select(row => row.Spot!.Value)] };
        var beams = settings.Beams.Count > 0 ? settings.Beams : [.. InUse.Select(BeamOf).Distinct()];
        return settings.Fields is null ? including with { Beams = [.. beams.Select(Centred)] } : including;

        static Beam BeamOf(StoredSpot row) => new(row.Gantry!.Value, row.Couch ?? 0) { Isocentre = row.Isocentre };

        Beam Centred(Beam beam) => beam with
        {
            Isocentre = beam.Isocentre ?? InUse
                .FirstOrDefault(row => SpotIndex.ComesFrom(row.Spot!.Value, beam.GantryAngle, beam.CouchAngle))
                ?.Isocentre,
        };
    }

    /// <summary>A case that warns if it lacks the plan's dynamic arc.</summary>
    public ProtonCase Noted(ProtonCase own) => InUse.Any(row => row.IsInAnArc) && !own.HasDynamicArc
        ? own.Noting("The weights are those of a dynamic arc, and the case has none, so they are timed as fixed "
            + "beams. Give the patient with the arc's protocol.")
        : own;

    /// <summary>A weight for each of a case's spots, and a note if they had to be matched.</summary>
    /// <exception cref="InvalidDataException">They belong to other spots.</exception>
    public (Vec Weights, string? Note) For(ProtonCase own)
    {
        var count = own.Dose.Columns;
        var contradiction = own.Spots is { } known ? Contradiction(known) : null;
        if (Weights.Count == count && contradiction is null)
        {
            RequireIsocentres(own, Enumerable.Range(0, count).Where(j => Weights[j] != 0));
            return (Weights, null);
        }

        // Rows that agree as far as they go and list unused spots too are a file that was cut short.
        var isStart = Weights.Count < count && contradiction is null && own.Origin?.Steering.Added is null or 0;
        var isCut = isStart && Weights.Contains(0);
        var counts = $"it holds {Weights.Count} weights, but the case has {count} spots";
        var mismatch = Weights.Count == count ? contradiction : counts;
        Input.Check(own.Spots is not null && DescribesItsSpots && !isCut, $"{mismatch}.");
        var columns = Columns(own.Spots);
        RequireIsocentres(own, columns);
        var weights = new double[count];
        foreach (var (column, weight) in columns.Zip(Weights.Where(weight => weight != 0)))
        {
            weights[column] = weight;
        }

        const string Matched = "The weights do not list the case's spots in order, so each was matched to its spot";
        return (Vec.Own(weights), $"{Matched} by its angles, energy and position.");
    }

    private static StoredPlan Read(string path) =>
        Input.Read(path, stream => WeightsReader.Read(stream, isMatched: true));

    private static string Absent(StoredSpot row, ValueList<Spot> spots)
    {
        var spot = row.Spot!.Value;
        var direction = Invariant($"gantry angle {spot.GantryAngle}° and couch angle {spot.CouchAngle}°");
        return spots.Any(own => SpotIndex.ComesFrom(spot, own.GantryAngle, own.CouchAngle))
            ? Invariant($"{row.Place} has {spot.Energy} MeV at ({spot.X}, {spot.Y}) mm from {direction}, ")
                + "and the case has no such spot. To compute its dose, give the patient and not a dose matrix"
            : $"{row.Place} has the {direction}, and no beam of the case comes from there";
    }

    private string? Contradiction(ValueList<Spot> spots) => Rows?
        .Zip(spots, Weights)
        .Select(row => row.Third != 0 ? row.First.Contradiction(row.Second) : null)
        .FirstOrDefault(found => found is not null);

    // The column of each row in use.
    private int[] Columns(ValueList<Spot> spots)
    {
        var index = new SpotIndex(spots);
        var taken = new HashSet<int>();
        var columns = new List<int>();
        foreach (var row in InUse)
        {
            var found = index.Find(row.Spot!.Value);
            Input.Check(found is not [], $"{Absent(row, spots)}.");
            var beams = found.DistinctBy(j => spots[j].Beam).Count();
            Input.Check(beams == 1, $"{row.Place} fits {beams} of the case's beams. Give its beam's number.");
            var column = found.FirstOrDefault(j => !taken.Contains(j), -1);
            Input.Check(column >= 0, $"{row.Place} repeats the spot of an earlier row.");
            taken.Add(column);
            columns.Add(column);
        }

        return [.. columns];
    }

    private void RequireIsocentres(ProtonCase own, IEnumerable<int> columns)
    {
        foreach (var (row, column) in InUse.Zip(columns))
        {
            if (row.Isocentre is { } said && own.Origin?.Fields[own.Spots![column].Beam - 1].Isocentre is { } actual)
            {
                var apart = Math.Round((said - actual).Length, 2);
                Input.Check(apart <= IsocentreTolerance, $"{row.Place} has its isocentre {apart} mm from its beam's.");
            }
        }
    }
}
