namespace L0Notebooks.Proton;

/// <summary>What a plan should have least of.</summary>
public enum Minimise
{
    /// <summary>Spots in use.</summary>
    Spots,

    /// <summary>Energy layers in use.</summary>
    Layers,

    /// <summary>Seconds of delivery.</summary>
    Time,

    /// <summary>The objective itself, under whatever limits are named.</summary>
    Objective,
}

/// <summary>How spots and layers are chosen.</summary>
public enum PlanMethod
{
    /// <summary>Support search.</summary>
    Search,

    /// <inheritdoc cref="PublishedMethods.DropLightest"/>
    DropLightest,

    /// <inheritdoc cref="PublishedMethods.ReweightedL1"/>
    ReweightedL1,

    /// <inheritdoc cref="PublishedMethods.Pdasc"/>
    Pdasc,

    /// <inheritdoc cref="PublishedMethods.Admm"/>
    Admm,

    /// <inheritdoc cref="PublishedMethods.HalfNorm"/>
    HalfNorm,
}

/// <summary>How the energies of a dynamic arc are chosen. Its spots are then fitted in the same way.</summary>
public enum ArcMethod
{
    /// <summary>The search over sequences.</summary>
    Search,

    /// <summary>Equal sectors, in each of which the energy falls.</summary>
    FallingSectors,

    /// <summary>A few beams that are split again and again, with their energies sorted, as in SPArc.</summary>
    Sparc,

    /// <summary>Energies chosen beforehand by how they cover the targets, with no dose calculation.</summary>
    Cover,
}

/// <summary>What to ask of a plan. The default is the fewest spots within 5%.</summary>
public sealed record PlanSettings
{
    /// <summary>What to have least of.</summary>
    public Minimise Minimise
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new ArgumentException($"{value} is nothing to minimise.");
    }

    /// <summary>
    /// How many percent the objective may lie above that of the best plan with no sparsity. Unless it is set, it is 5,
    /// or unlimited where the objective is what is minimised, or where <see cref="WithinGy"/> or
    /// <see cref="MaxObjective"/> is given. That plan is on the lattice, even if spots are free. For a dynamic arc it
    /// is the best arc found within <see cref="MaxSeconds"/>.
    /// </summary>
    public double? Within
    {
        get => field ?? (Minimise == Minimise.Objective || (WithinGy ?? MaxObjective) is not null ? null : 5);
        init => field = value is { } percent ? Require.NonNegative(percent, nameof(Within)) : null;
    }

    /// <summary>
    /// By how many Gy any target's D95 may fall, and any other structure's mean and any structure's D2 rise, from the
    /// optimum's. With scenarios, that holds both for the nominal figure and for its worst.
    /// </summary>
    public double? WithinGy { get; init => field = value is { } gy ? Require.NonNegative(gy, nameof(WithinGy)) : null; }

    /// <summary>
    /// By how many keV/µm the <see cref="DoseFigure.Let"/> of each organ with dose may rise from the optimum's. With 0
    /// it may not rise. The body is not limited.
    /// </summary>
    public double? MaxLetRise
    {
        get;
        init => field = value is { } rise ? Require.NonNegative(rise, nameof(MaxLetRise)) : null;
    }

    /// <summary>The most that the objective may be.</summary>
    public double? MaxObjective { get; init => field = PositiveOrNone(value, nameof(MaxObjective)); }

    /// <summary>The most seconds of delivery.</summary>
    public double? MaxSeconds { get; init => field = PositiveOrNone(value, nameof(MaxSeconds)); }

    /// <summary>The most spots.</summary>
    public int? MaxSpots { get; init => field = Limit(value, nameof(MaxSpots)); }

    /// <summary>The most energy layers.</summary>
    public int? MaxLayers { get; init => field = Limit(value, nameof(MaxLayers)); }

    /// <summary>The most energy layers from one direction, which is a gantry angle and a couch angle.</summary>
    public int? MaxLayersPerAngle { get; init => field = Limit(value, nameof(MaxLayersPerAngle)); }

    /// <summary>Each weight is 0 or at least this, or at least the case's own floor if that is higher.</summary>
    public double MinWeight { get; init => field = Require.NonNegative(value, nameof(MinWeight)); }

    /// <summary>No weight is above this, or above the case's own bound if that is lower.</summary>
    public double? MaxWeight { get; init => field = PositiveOrNone(value, nameof(MaxWeight)); }

    /// <summary>
    /// Whether a spot may take any position, and any energy of the machine. The case must be a patient's, with
    /// structures as <see cref="DoseSampling.Volumes"/>. The plan's own case then has the plan's spots.
    /// </summary>
    public bool FreeSpots { get; init; }

    /// <summary>The least distance in mm between two free spots of one layer, in the plane of the isocentre.</summary>
    public double MinSpotDistance { get; init => field = Require.NonNegative(value, nameof(MinSpotDistance)); }

    /// <summary>
    /// The error in each free spot's position to plan for: its standard deviation in mm, along each axis. Spots and
    /// weights are then chosen for the objective that is to be expected. Every limit is still on the nominal plan.
    /// </summary>
    public double SpotError { get; init => field = Require.NonNegative(value, nameof(SpotError)); }

    /// <summary>How spots and layers are chosen.</summary>
    public PlanMethod Method
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new ArgumentException($"{value} is no method.");
    }

    /// <summary>How the energies of a dynamic arc are chosen.</summary>
    public ArcMethod ArcMethod
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new ArgumentException($"{value} is no method for arcs.");
    }

    /// <summary>The machine that delivery time is worked out for.</summary>
    public Machine Machine { get; init => field = value ?? throw new ArgumentNullException(nameof(Machine)); } = new();

    /// <inheritdoc cref="SparseProblem.Effort"/>
    public double Effort { get; init => field = Require.NonNegative(value, nameof(Effort)); } = 1;

    /// <inheritdoc cref="SparseProblem.Seed"/>
    public int Seed { get; init; }

    internal Tuning Tuning { get; init; } = new();

    /// <summary>For time, spots are thinned within the layers only if they take at least this share of it.</summary>
    internal double LeastShareOfSpots { get; init; }

    internal bool LimitsLayers => MaxLayers is not null || MaxLayersPerAngle is not null || MaxSeconds is not null;

    internal PlanSettings WithoutLayerLimits =>
        this with { MaxLayers = null, MaxLayersPerAngle = null, MaxSeconds = null };

    internal bool CountsLayers => Minimise is Minimise.Layers or Minimise.Time;

    internal PlanSettings OnTheLattice() => this with { FreeSpots = false, MinSpotDistance = 0, SpotError = 0 };

    private static double? PositiveOrNone(double? value, string name) =>
        value is { } given ? Require.Positive(given, name) : null;

    private static int? Limit(int? value, string name) =>
        value is { } limit ? Require.AtLeast(1, limit, name) : null;
}
