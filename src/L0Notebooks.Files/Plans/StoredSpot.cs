using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>What a file says of the spot that a weight belongs to. It may say all, some or nothing.</summary>
internal sealed record StoredSpot(string Place)
{
    public const string ArcColumn = "arc";

    public static string[] IsocentreColumns => ["isocentreX", "isocentreY", "isocentreZ"];

    public double? Beam { get; private init; }

    public double? Gantry { get; private init; }

    public double? Couch { get; private init; }

    public double? Energy { get; private init; }

    public double? RangeShifter { get; private init; }

    public double? X { get; private init; }

    public double? Y { get; private init; }

    public (double X, double Y, double Z)? Isocentre { get; init; }

    /// <summary>Whether the file says that it is part of a dynamic arc.</summary>
    public bool IsInAnArc { get; private init; }

    /// <summary>The spot, if enough is said to compute its dose.</summary>
    public Spot? Spot => (Gantry, Energy, X, Y) is ({ } gantry, { } energy, { } x, { } y)
        ? new((int)(Beam ?? 0), gantry, energy, x, y) { CouchAngle = Couch ?? 0, RangeShifter = RangeShifter ?? 0 }
        : null;

    public static StoredSpot Of(Spot spot, int index) => new($"spot {index + 1} of stf")
    {
        Beam = spot.Beam,
        Gantry = spot.GantryAngle,
        Couch = spot.CouchAngle,
        Energy = spot.Energy,
        RangeShifter = spot.RangeShifter,
        X = spot.X,
        Y = spot.Y,
    };

    public static StoredSpot Of(Table table, Row row)
    {
        return new($"row {row.Line}")
        {
            Beam = table.Numerals.Parse(Cell("beam")),
            Gantry = Number("gantryAngle"),
            Couch = Number("couchAngle"),
            Energy = Number("energy"),
            RangeShifter = Number("rangeShifter"),
            X = Number("x"),
            Y = Number("y"),
            IsInAnArc = !table.IsMissing(Cell(ArcColumn)),
            Isocentre = Array.ConvertAll(IsocentreColumns, Number) is [{ } x, { } y, { } z] ? (x, y, z) : null,
        };

        string Cell(string name) => table.Has(name) ? row.Cells[table.Find(name)] : "";

        double? Number(string name) => table.IsMissing(Cell(name)) ? null : table.Number(row, table.Find(name));
    }

    /// <summary>The first thing that it says and a spot contradicts. A beam's number is only a label.</summary>
    public string? Contradiction(Spot spot)
    {
        var own = Spot;
        (string What, double? Said, double Actual, Func<double, double, bool> Agree)[] parts =
        [
            ("gantry angle", Gantry, spot.GantryAngle, SpotIndex.AnglesAgree),
            ("couch angle", Couch ?? own?.CouchAngle, spot.CouchAngle, SpotIndex.AnglesAgree),
            ("energy", Energy, spot.Energy, SpotIndex.Agree),
            ("range shifter", RangeShifter ?? own?.RangeShifter, spot.RangeShifter, SpotIndex.Agree),
            ("x", X, spot.X, SpotIndex.Agree),
            ("y", Y, spot.Y, SpotIndex.Agree),
        ];
        return parts
            .Where(part => part.Said is { } said && !part.Agree(said, part.Actual))
            .Select(part => FormattableString.Invariant(
                $"{Place} has the {part.What} {part.Said}, and the case's spot {part.Actual}"))
            .FirstOrDefault();
    }
}
