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
    /// or unlimited where the objective is what is minimised or <see cref="WithinGy"/> is given.
    /// </summary>
    public double? Within
    {
        get => field ?? (Minimise == Minimise.Objective || WithinGy is not null ? null : 5);
        init => field = value is { } percent ? Require.NonNegative(percent, nameof(Within)) : null;
    }

    /// <summary>
    /// By how many Gy any target's D95 may fall, and any other structure's mean and any structure's D2 rise, from the
    /// optimum's. With scenarios, that holds both for the nominal figure and for its worst.
    /// </summary>
    public double? WithinGy { get; init => field = value is { } gy ? Require.NonNegative(gy, nameof(WithinGy)) : null; }

    /// <summary>The most spots.</summary>
    public int? MaxSpots { get; init => field = Limit(value, nameof(MaxSpots)); }

    /// <summary>The most energy layers.</summary>
    public int? MaxLayers { get; init => field = Limit(value, nameof(MaxLayers)); }

    /// <summary>The most energy layers from one direction, which is a gantry angle and a couch angle.</summary>
    public int? MaxLayersPerAngle { get; init => field = Limit(value, nameof(MaxLayersPerAngle)); }

    /// <summary>Each weight is 0 or at least this, or at least the case's own floor if that is higher.</summary>
    public double MinWeight { get; init => field = Require.NonNegative(value, nameof(MinWeight)); }

    /// <summary>How spots and layers are chosen.</summary>
    public PlanMethod Method
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new ArgumentException($"{value} is no method.");
    }

    /// <summary>The machine that delivery time is worked out for.</summary>
    public Machine Machine { get; init => field = value ?? throw new ArgumentNullException(nameof(Machine)); } = new();

    /// <inheritdoc cref="SparseProblem.Effort"/>
    public double Effort { get; init => field = Require.NonNegative(value, nameof(Effort)); } = 1;

    /// <inheritdoc cref="SparseProblem.Seed"/>
    public int Seed { get; init; }

    internal Tuning Tuning { get; init; } = new();

    internal bool LimitsLayers => MaxLayers is not null || MaxLayersPerAngle is not null;

    internal bool CountsLayers => Minimise is Minimise.Layers or Minimise.Time;

    private static int? Limit(int? value, string name) =>
        value is { } limit ? Require.AtLeast(1, limit, name) : null;
}
