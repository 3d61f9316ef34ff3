using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>Spot weights for a case, and what they achieve. For research, not for clinical use.</summary>
public sealed record Plan
{
    // In mm: the voxels of the dose that other systems are given, unless the case has finer ones.
    private const double ImageVoxel = 2;

    internal const string NotEvaluated = "The run was stopped, so the plan is not evaluated under errors.";

    // The console, the summary and the report each ask for these several times.
    private readonly Remembered<Judgement> judged;
    private readonly Remembered<DoseAndLet> onGrid;
    private readonly Remembered<DoseEnvelope> envelope;
    private readonly Remembered<ValueList<string>> warnings;
    private readonly Remembered<ValueList<ScenarioPlan>> inScenarios;
    private readonly Remembered<ValueList<Coverage>> coverage, evaluatedCoverage;
    private readonly Remembered<DeliveredDose> delivered;
    private readonly Remembered<DoseImage> image;
    private readonly Remembered<DoseComparison?> comparison;

    /// <summary>Evaluates any weights, one for each column of the dose matrix.</summary>
    public Plan(ProtonCase protonCase, Vec weights, Machine? machine = null)
        : this(
            protonCase ?? throw new ArgumentNullException(nameof(protonCase)),
            weights,
            machine ?? new(),
            () => Judge(protonCase, weights, CancellationToken.None)) =>
        IsRecomputed = protonCase.Sampling == DoseSampling.Volumes;

    internal Plan(ProtonCase protonCase, Vec weights, Machine machine, Func<Judgement> judge)
    {
        Require.Count(protonCase.Dose.Columns, Require.Finite(weights), nameof(weights));
        Require.That(weights.Min() >= 0, $"A spot's weight must not be negative.");
        var used = Indices.NonZero(weights.Raw);
        Case = protonCase;
        Weights = weights;
        Machine = machine;
        SpotCount = used.Length;
        judged = new(judge);
        onGrid = new(ComputedOnGrid);
        envelope = new(() => Case.Evaluation is { } errors ? Envelope(errors) : DoseEnvelope.Of(this));
        warnings = new(() => [.. Case.Warnings, .. Cautions.Of(this)]);
        inScenarios = new(EachScenario);
        coverage = new(() => Coverage(Proton.Coverage.UsualErrors, Proton.Coverage.UsualSpotError));
        evaluatedCoverage = new(() =>
            Coverage(Case.Evaluation ?? Proton.Coverage.EvaluationErrors, Proton.Coverage.UsualSpotError));
        delivered = new(() => new DeliveredDose(Recomputed()));
        image = new(() => DoseImage.Of(Case, Weights, ImageGrid));
        comparison = new(() => Case.Reference is var (dose, criteria) ? Compare(dose.Value, criteria) : null);
        if (protonCase.Spots is { } spots)
        {
            var timetable = new Timetable(machine, Array.ConvertAll(used, j => (spots[j], weights[j])));
            Layers = new(timetable.Layers);
            Time = protonCase.HasDeliveryTime ? timetable.Time() : null;
        }
    }

    /// <summary>The case.</summary>
    public ProtonCase Case { get; }

    /// <summary>Each spot's weight in 10⁶ protons per fraction. An unused spot is exactly 0.</summary>
    public Vec Weights { get; }

    /// <summary>
    /// Whether its figures come from points that it was not fitted on. They do where the case's structures are
    /// <see cref="DoseSampling.Volumes"/>, except in the plans that a search passes on its way.
    /// </summary>
    public bool IsRecomputed { get; private init; }

    /// <summary>The total objective, in matRad's units. A worst case counts with its true maximum.</summary>
    public double Objective => Objectives.Sum(part => part.Value);

    /// <summary>Each structure's share of the objective.</summary>
    public ValueList<StructureValue> Objectives => Judged.Objectives;

    /// <summary>The spots in use.</summary>
    public int SpotCount { get; }

    /// <summary>The energy layers in use, in the order of delivery; null if the case has no spots' details.</summary>
    public ValueList<Layer>? Layers { get; }

    /// <summary>The number of those layers.</summary>
    public int? LayerCount => Layers?.Count;

    /// <summary>The delivery time; null if the case does not describe its spots, or they are not protons.</summary>
    public DeliveryTime? Time { get; }

    /// <summary>The case's warnings, and the plan's: missed constraints and goals, a hot spot, low energies.</summary>
    public ValueList<string> Warnings => warnings.Value;

    internal Machine Machine { get; }

    /// <summary>Whether it is a dynamic arc whose dose can be computed from any angle.</summary>
    internal bool IsADynamicArc => Case is { HasDynamicArc: true, Sampling: DoseSampling.Volumes };

    internal bool CountsTheGantry => Case.HasDeliveryTime && (Machine.CountsGantryTravel || Case.HasDynamicArc);

    /// <summary>Whether its results show <see cref="Envelope()"/>.</summary>
    internal bool HasEnvelope => Case.Evaluation is not null || Case.HasScenarios;

    /// <summary>The coverage under the case's evaluation, or else under the errors that clinics evaluate on.</summary>
    internal ValueList<Coverage> EvaluatedCoverage => evaluatedCoverage.Value;

    internal Judgement Judged => judged.Value;

    internal DoseGrid ImageGrid => Case.Origin!.GridOf(Math.Min(ImageVoxel, Case.Origin.VoxelSize));

    /// <summary>The dose for other systems. The case's must have been computed here.</summary>
    internal DoseImage Image => image.Value;

    /// <summary>The comparison with the case's reference dose, if it has one.</summary>
    internal DoseComparison? Comparison => comparison.Value;

    /// <summary>Each voxel's nominal dose in Gy for the whole course, with the case's RBE.</summary>
    public Vec Dose() => Vec.Own(Doses().Pick(Indices.All(Case.Dose.Rows)));

    /// <summary>Each voxel's nominal dose-averaged LET in keV/µm, or 0 where it gets no dose.</summary>
    /// <exception cref="ArgumentException">The case has no LET.</exception>
    public Vec Let()
    {
        Case.RequireLet("This map");
        var timesLet = Doses(DoseQuantity.DoseTimesLet);
        return [.. Dose().Select((dose, voxel) => dose > 0 ? Case.Rbe * timesLet[voxel] / dose : 0)];
    }

    /// <summary>When each layer is delivered, and how fast the gantry turns meanwhile.</summary>
    /// <exception cref="ArgumentException">The plan has no <see cref="Time"/>.</exception>
    public ValueList<TimedLayer> Schedule() => Timetable().Schedule();

    /// <summary>The figures when each layer is spread over the angles at which it is really delivered.</summary>
    /// <exception cref="ArgumentException">It has no <see cref="Time"/>, or is an arc on a plain grid.</exception>
    public DeliveredDose AsDelivered()
    {
        Require.That(
            IsADynamicArc || !Case.HasDynamicArc,
            $"The dose as it is delivered needs structures as volumes, and this case has a dose matrix.");
        return delivered.Value;
    }

    /// <summary>The dose statistics of each structure that has voxels.</summary>
    public ValueList<DoseStatistics> Statistics() => Judged.Statistics;

    /// <summary>One structure's dose statistics.</summary>
    public DoseStatistics Statistics(string structure) =>
        Judged.StatisticsOf(Judged.Rows.Structure(structure), Judged.Doses());

    /// <summary>Each structure's statistics with a variable RBE in place of the case's constant one.</summary>
    /// <exception cref="ArgumentException">The case has no LET.</exception>
    public ValueList<DoseStatistics> StatisticsWith(RbeModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        RbeModel.RequirePossible(Case);
        return model.Statistics(Judged);
    }

    /// <summary>
    /// The same weights in each of the case's scenarios, the nominal one first. There every objective takes that
    /// scenario's dose, whatever its robustness.
    /// </summary>
    public ValueList<ScenarioPlan> InScenarios() => inScenarios.Value;

    /// <summary>
    /// The voxel-wise least and greatest dose under the case's <see cref="ProtonCase.Evaluation"/>, or without one in
    /// its own scenarios.
    /// </summary>
    public DoseEnvelope Envelope() => envelope.Value;

    /// <summary>The same under any errors. They are computed in turn, so memory does not grow with them.</summary>
    /// <exception cref="ArgumentException">The case's dose was not computed from a CT.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public DoseEnvelope Envelope(Uncertainty errors, CancellationToken stop = default)
    {
        ArgumentNullException.ThrowIfNull(errors);
        return Watcher.Call(DoseEnvelope.Work, token => DoseEnvelope.Of(Recomputed(), errors, token), stop);
    }

    /// <summary>Whether the plan meets each end of each constraint.</summary>
    public ValueList<ConstraintCheck> Constraints() => Judged.Constraints;

    /// <summary>Whether the plan passes each structure's <see cref="DoseStructure.ClinicalGoals"/>.</summary>
    public ValueList<ClinicalCheck> ClinicalGoals() => ClinicalCheck.Of(Judged);

    /// <summary>Where the nominal dose is highest, if there is any.</summary>
    public HotSpot? HotSpot() => Proton.HotSpot.Of(Judged);

    /// <summary>Each target's coverage under errors of 3 mm and 3.5%, and of 1 mm in each spot's position.</summary>
    public ValueList<Coverage> Coverage() => coverage.Value;

    /// <summary>The same under other errors. The case's structures must be volumes.</summary>
    /// <param name="errors">The errors of set-up and range.</param>
    /// <param name="spotError">The standard deviation of a spot's position along each axis, in mm.</param>
    public ValueList<Coverage> Coverage(Uncertainty errors, double spotError)
    {
        ArgumentNullException.ThrowIfNull(errors);
        Require.That(
            Case.Sampling == DoseSampling.Volumes,
            $"Coverage under errors needs a patient with structures as volumes, and this case has a dose matrix.");
        return Proton.Coverage.Of(this, errors, Require.NonNegative(spotError));
    }

    /// <summary>The nominal dose against another system's, by difference and by the gamma index.</summary>
    /// <exception cref="ArgumentException">The case's dose was not computed from a CT.</exception>
    public DoseComparison Compare(DoseImage reference, Gamma? criteria = null)
    {
        ArgumentNullException.ThrowIfNull(reference);
        return DoseComparison.Of(this, reference, criteria ?? new());
    }

    /// <summary>The headline figures.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"objective {Objective:G6}, {SpotCount} spots")
        + (Layers is null ? "" : FormattableString.Invariant($", {LayerCount} layers"))
        + (Time is null ? "" : FormattableString.Invariant($", {Time.Seconds:F1} s"));

    /// <summary>A quantity on the grid, for the whole course.</summary>
    internal VoxelDoses Doses(DoseQuantity quantity = DoseQuantity.Dose) => Case.Sampling == DoseSampling.Grid
        ? Judged.Doses(quantity)
        : VoxelDoses.Of(Case.ForTheCourse(onGrid.Value.Of(quantity), quantity));

    /// <summary>The same plan, for results that are not to wait for its evaluation under errors.</summary>
    internal Plan Unevaluated() => Case.Evaluation is null ? this
        : new((Case with { Evaluation = null }).Noting(NotEvaluated), Weights, Machine, () => Judged)
        {
            IsRecomputed = IsRecomputed,
        };

    internal Timetable Timetable()
    {
        Require.That(Time is not null, $"The case does not describe proton spots, so their delivery cannot be timed.");
        return new(Machine, [.. Case.Spots!.Zip(Weights).Where(spot => spot.Second > 0)]);
    }

    /// <summary>The plan with the figures that count. They are worked out when first asked for.</summary>
    internal Plan Recomputed() =>
        IsRecomputed || Case.Sampling == DoseSampling.Grid ? this : new(Case, Weights, Machine);

    /// <summary>The same, worked out at once unless a token fires.</summary>
    internal Plan RecomputedNow(CancellationToken token)
    {
        if (IsRecomputed || Case.Sampling == DoseSampling.Grid)
        {
            return this;
        }

        var judgement = Judge(Case, Weights, token);
        return new(Case, Weights, Machine, () => judgement) { IsRecomputed = true };
    }

    private static Judgement Judge(ProtonCase protonCase, Vec weights, CancellationToken token) =>
        protonCase.Sampling == DoseSampling.Volumes
            ? Judgement.At(protonCase.Sampler().Unseen, protonCase, weights, token)
            : Judgement.Of(protonCase, weights);

    private DoseAndLet ComputedOnGrid()
    {
        var setup = Case.Dose.Setup!;
        return setup.Engine.DoseAndLet(setup.GridSites, Weights.Raw, Case.Dose.Error, CancellationToken.None);
    }

    private ValueList<ScenarioPlan> EachScenario() =>
    [
        .. Case.EachScenario().Select((one, i) => new ScenarioPlan(
            one.Name,
            new(one.Case, Weights, Machine, () => Judged.InScenarios[i].Judgement) { IsRecomputed = IsRecomputed })),
    ];
}

/// <summary>A plan as it turns out in one scenario.</summary>
/// <param name="Name">The scenario's name.</param>
/// <param name="Plan">The weights on that scenario's dose matrix.</param>
public sealed record ScenarioPlan(string Name, Plan Plan);

/// <summary>A number for one structure, such as the sum of its objectives.</summary>
/// <param name="Structure">The structure's name.</param>
/// <param name="Value">The number.</param>
public sealed record StructureValue(string Structure, double Value);
