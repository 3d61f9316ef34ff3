using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>
/// The spots that a machine can give along a case's beams, as atoms. An atom's kind is a beam with a range shifter or
/// none, and its parameters are X, Y and the depth in water of its energy's peak.
/// </summary>
internal sealed class SpotSpace
{
    /// <summary>In mm: how far a spot may go beyond its beam's candidates, across the beam and in depth.</summary>
    public const double Beyond = 20;

    private readonly DoseSetup setup;
    private readonly Turning?[] turnings;

    public SpotSpace(DoseSetup setup)
    {
        this.setup = setup;
        var settings = setup.Settings;
        Scale = new(settings.BeamModel, settings.BeamModel.EveryLayer(settings.LayerSpacing), setup.Engine.TablesOf);
        var peaks = setup.Spots.Select(spot => spot.Energy).Distinct().ToDictionary(energy => energy, Scale.PeakOf);
        var spots = (
            from beam in setup.Fields.Index()
            from ray in beam.Item.Rays
            from pencil in ray.Pencils
            select (Key: (Field: beam.Index, pencil.Shifter), At: Vec.Of(ray.X, ray.Y, peaks[pencil.Energy])))
            .ToArray();
        var alike = spots.GroupBy(spot => spot.Key, spot => spot.At).ToArray();
        var numbers = alike.Index().ToDictionary(kind => kind.Item.Key, kind => kind.Index);
        Kinds = [.. alike.Select(kind => KindOf(kind.Key.Field, kind.Key.Shifter, [.. kind]))];
        turnings = [.. Turning.OfEach(setup.Fields.Select(field => field.Beam))];
        Lattice = [.. spots.Select(spot => new Atom(spot.At, 0) { Kind = numbers[spot.Key] })];
    }

    public EnergyScale Scale { get; }

    public SpotKind[] Kinds { get; }

    /// <summary>The case's own spots, with no weight.</summary>
    public Atom[] Lattice { get; }

    /// <summary>The spots in use of a plan on the lattice.</summary>
    public Atom[] AtomsOf(Vec weights) =>
        [.. Indices.NonZero(weights.Raw).Select(j => Lattice[j] with { Weight = weights[j] })];

    /// <summary>An atom's spot, whose energy may lie between the machine's.</summary>
    public Spot SpotOf(Atom atom)
    {
        var (field, shifter) = (Kinds[atom.Kind].Field, Kinds[atom.Kind].Shifter);
        var beam = setup.Fields[field].Beam;
        return new(field + 1, beam.GantryAngle, Scale.EnergyBetween(atom.Level), atom.Parameters[0], atom.Parameters[1])
        {
            CouchAngle = beam.CouchAngle,
            RangeShifter = shifter.Thickness,
            Turning = turnings[field],
        };
    }

    /// <summary>The beams with some atoms as their spots, in the order of delivery, and their weights.</summary>
    public (ValueList<Field> Fields, Vec Weights) FieldsOf(Atom[] atoms)
    {
        Atom[] ordered =
            [.. atoms.OrderBy(atom => (Kinds[atom.Kind].Field, atom.Kind, -atom.Level, atom.Parameters[1]))];
        var rays = ordered.ToLookup(atom => Kinds[atom.Kind].Field, RayOf);
        return (
            [.. setup.Fields.Select((field, i) => field with { Rays = [.. rays[i]] })],
            [.. ordered.Select(atom => atom.Weight)]);

        Ray RayOf(Atom atom) => new(
            atom.Parameters[0],
            atom.Parameters[1],
            [new(Scale.EnergyAt(atom.Level), Focus: 0, Kinds[atom.Kind].Shifter)]);
    }

    /// <summary>Candidates of the lattice, each moved at random within its own cell.</summary>
    public Atom[] Scattered(int count, Generator random)
    {
        var (across, deep) = (setup.Settings.SpotSpacing, setup.Settings.LayerSpacing);
        var drawn = Lattice.Where(_ => random.Uniform() * Lattice.Length < count).ToArray();
        return Array.ConvertAll(drawn, atom =>
        {
            var kind = Kinds[atom.Kind];
            var moved = atom.Parameters + [Within(across), Within(across), Within(deep)];
            Vec inRange = [.. moved.Select((own, k) => Math.Clamp(own, kind.Lower[k], kind.Upper[k]))];
            return atom with { Parameters = inRange };
        });

        double Within(double width) => width * (random.Uniform() - 0.5);
    }

    private SpotKind KindOf(int field, RangeShifter shifter, Vec[] spots)
    {
        var (low, high) = (Ends(Enumerable.Min), Ends(Enumerable.Max));
        var lowest = setup.Settings.LowestEnergy;
        double[] peaks =
        [
            .. from own in Scale.Peaks.Zip(Scale.Energies)
               let isAllowed = own.Second >= lowest && own.First > shifter.Thickness
               where (isAllowed || own.First >= low[2]) && own.First <= high[2] + Beyond
               select own.First,
        ];
        Vec lower = [low[0] - Beyond, low[1] - Beyond, peaks[0]];
        return new(field, shifter, peaks, lower, [high[0] + Beyond, high[1] + Beyond, peaks[^1]]);

        Vec Ends(Func<IEnumerable<double>, double> end) =>
            [.. Indices.All(3).Select(k => end(spots.Select(at => at[k])))];
    }
}

/// <summary>One beam through one range shifter or none, with the peaks and the parameters open to its spots.</summary>
internal sealed record SpotKind(int Field, RangeShifter Shifter, double[] Peaks, Vec Lower, Vec Upper);
