namespace L0Notebooks.Proton;

/// <summary>What delivery takes on one machine. The defaults are illustrative and describe no real one.</summary>
public sealed record Machine
{
    // A weight of 1 is 10⁶ protons, each with the elementary charge.
    private const double NanocoulombsPerWeight = 1e6 * 1.602176634e-10;

    private const double MillimetresInAMetre = 1000;

    /// <summary>
    /// The Hitachi ProBeat-V synchrotron as measured by Shen et al. (2017), doi 10.1002/mp.12504. They give the spill
    /// rate as 8.7 MU/s; the current takes an MU to be 10⁹ protons, which is this library's assumption.
    /// </summary>
    public static Machine Shen2017 { get; } = new()
    {
        SwitchUpSeconds = 1.91,
        SwitchDownSeconds = 1.91,
        SpotSeconds = 1.93e-3,
        ScanSpeedX = 5.9,
        ScanSpeedY = 19.3,
        CurrentNanoamps = 8.7 * 1000 * NanocoulombsPerWeight,
        SpillNanocoulombs = 2,
    };

    /// <summary>The seconds to switch to a higher energy.</summary>
    public double SwitchUpSeconds { get; init => field = Require.NonNegative(value, nameof(SwitchUpSeconds)); } = 6;

    /// <summary>The seconds to switch to a lower energy.</summary>
    public double SwitchDownSeconds
    {
        get;
        init => field = Require.NonNegative(value, nameof(SwitchDownSeconds));
    } = 0.6;

    /// <summary>The seconds that each spot takes, apart from the travel to it and its protons.</summary>
    public double SpotSeconds { get; init => field = Require.NonNegative(value, nameof(SpotSeconds)); } = 0.002;

    /// <summary>The beam current in nA.</summary>
    public double CurrentNanoamps { get; init => field = Require.Positive(value, nameof(CurrentNanoamps)); } = 2;

    /// <summary>How fast the beam moves along a spot's X, in m/s. Without it that takes no time.</summary>
    public double? ScanSpeedX { get; init => field = PositiveOrNone(value, nameof(ScanSpeedX)); }

    /// <summary>The same along Y. The two magnets move at once.</summary>
    public double? ScanSpeedY { get; init => field = PositiveOrNone(value, nameof(ScanSpeedY)); }

    /// <summary>
    /// For a synchrotron, the most charge in one spill, in nC. Each further spill that a layer needs takes as long as
    /// a switch to a higher energy.
    /// </summary>
    public double? SpillNanocoulombs { get; init => field = PositiveOrNone(value, nameof(SpillNanocoulombs)); }

    /// <summary>How the gantry can turn.</summary>
    public Gantry Gantry { get; init => field = value ?? throw new ArgumentNullException(nameof(Gantry)); } = new();

    /// <summary>Whether the gantry's travel between fixed beams counts. In a dynamic arc it always does.</summary>
    public bool CountsGantryTravel { get; init; }

    /// <summary>The seconds that the beam is on for a weight of 1.</summary>
    internal double SecondsPerWeight => NanocoulombsPerWeight / CurrentNanoamps;

    internal bool Travels => ScanSpeedX is not null || ScanSpeedY is not null;

    // In s/mm.
    private double PaceX => 1 / (MillimetresInAMetre * ScanSpeedX) ?? 0;

    private double PaceY => 1 / (MillimetresInAMetre * ScanSpeedY) ?? 0;

    /// <summary>
    /// Fixed beams go by gantry angle and then couch angle from 0° up, and then dynamic arcs go as they are listed. A
    /// beam's layers go by range shifter from the thinnest, and then from the highest energy down.
    /// </summary>
    internal static Layer[] InOrder(IEnumerable<Layer> layers) =>
    [
        .. layers.Distinct()
            .OrderBy(layer => layer.Turning is null ? (0, layer.Direction) : (1, default))
            .ThenBy(layer => layer.Beam)
            .ThenBy(layer => layer.RangeShifter)
            .ThenByDescending(layer => layer.Energy),
    ];

    internal double Switch(double from, double to) => (to - from) switch
    {
        > 0 => SwitchUpSeconds,
        < 0 => SwitchDownSeconds,
        _ => 0,
    };

    /// <summary>One layer's spots, line by line along the faster axis and turning at each end.</summary>
    internal T[] InScanOrder<T>(IEnumerable<T> spots, Func<T, Spot> spotOf) =>
        ScanPath.Through(spots, spotOf, linesAlongX: PaceX <= PaceY);

    /// <summary>The seconds of travel through them.</summary>
    internal double Travel(IEnumerable<Spot> spots)
    {
        var path = Travels ? InScanOrder(spots, spot => spot) : [];
        return path.Zip(path.Skip(1), (a, b) => Math.Max(PaceX * Math.Abs(b.X - a.X), PaceY * Math.Abs(b.Y - a.Y)))
            .Sum();
    }

    /// <summary>The seconds that one layer's spots take.</summary>
    internal double Irradiation((Spot Spot, double Weight)[] layer)
    {
        var weight = layer.Sum(one => one.Weight);
        return layer.Length * SpotSeconds + Travel(layer.Select(one => one.Spot)) + BeamOn(weight) + Refilling(weight);
    }

    internal double BeamOn(double weight) => weight * NanocoulombsPerWeight / CurrentNanoamps;

    /// <summary>The seconds that a layer of some weight waits for further spills.</summary>
    internal double Refilling(double weight) => SpillNanocoulombs is { } most
        ? SwitchUpSeconds * Math.Max(0, Math.Ceiling(weight * NanocoulombsPerWeight / most) - 1)
        : 0;

    /// <summary>What lies between each layer of a sequence and the next.</summary>
    internal Transit[] Transits(Layer[] sequence)
    {
        var countsTravel = CountsGantryTravel || sequence.Any(layer => layer.Turning is not null);
        return [.. sequence.Zip(sequence.Skip(1), (from, to) => Transit(from, to, countsTravel))];
    }

    /// <summary>Outside an arc the gantry takes the shorter way round.</summary>
    internal Transit Transit(Layer from, Layer to, bool countsTravel)
    {
        var seconds = Switch(from.Energy, to.Energy);
        return from.Turning is { } arc && arc == to.Turning
            ? new(arc.Degrees(from.GantryAngle, to.GantryAngle), seconds, IsWithinAnArc: from.Beam != to.Beam)
            : new(countsTravel ? Math.IEEERemainder(to.GantryAngle - from.GantryAngle, 360) : 0, seconds, false);
    }

    private static double? PositiveOrNone(double? value, string name) =>
        value is { } given ? Require.Positive(given, name) : null;
}
