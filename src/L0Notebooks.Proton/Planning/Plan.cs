using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>Spot weights for a case, and what they achieve. For research, not for clinical use.</summary>
public sealed record Plan
{
    // The console, the summary and the report each ask for these several times.
    private readonly Remembered<ValueList<DoseStatistics>> statistics;
    private readonly Remembered<ValueList<ScenarioPlan>> inScenarios;

    /// <summary>Evaluates any weights, one for each column of the dose matrix.</summary>
    public Plan(ProtonCase protonCase, Vec weights, Machine? machine = null)
        : this(
            protonCase ?? throw new ArgumentNullException(nameof(protonCase)),
            weights,
            machine ?? new(),
            protonCase.Objectives())
    {
    }

    internal Plan(ProtonCase protonCase, Vec weights, Machine machine, StructureLoss[] objectives)
    {
        Require.Count(protonCase.DoseMatrix.Columns, Require.Finite(weights), nameof(weights));
        Require.That(weights.Min() >= 0, $"A spot's weight must not be negative.");
        var used = Indices.NonZero(weights.Raw);
        Case = protonCase;
        Weights = weights;
        Machine = machine;
        SpotCount = used.Length;
        statistics = new(EachStructure);
        inScenarios = new(EachScenario);
        (Objectives, OwnObjectives) = objectives.Values(protonCase.ObjectiveMap().Multiply(weights.Raw));
        if (protonCase.Spots is { } spots)
        {
            Layers = new(Machine.InOrder(used.Select(j => spots[j].Layer)));
            var weighted = Array.ConvertAll(used, j => (spots[j], weights[j]));
            Time = protonCase.HasDeliveryTime ? machine.Time(Layers, weighted) : null;
        }
    }

    /// <summary>The case.</summary>
    public ProtonCase Case { get; }

    /// <summary>Each spot's weight in 10⁶ protons per fraction. An unused spot is exactly 0.</summary>
    public Vec Weights { get; }

    /// <summary>The total objective, in matRad's units. A worst case counts with its true maximum.</summary>
    public double Objective => Objectives.Sum(part => part.Value);

    /// <summary>Each structure's share of the objective.</summary>
    public ValueList<StructureValue> Objectives { get; }

    /// <summary>The spots in use.</summary>
    public int SpotCount { get; }

    /// <summary>The energy layers in use, in the order of delivery; null if the case has no spots' details.</summary>
    public ValueList<Layer>? Layers { get; }

    /// <summary>The number of those layers.</summary>
    public int? LayerCount => Layers?.Count;

    /// <summary>The delivery time; null if the case does not describe its spots, or they are not protons.</summary>
    public DeliveryTime? Time { get; }

    /// <summary>The case's warnings, and each constraint that is broken where overlap priority lifted it.</summary>
    public ValueList<string> Warnings => [.. Case.Warnings, .. LiftedConstraints.Broken(this)];

    internal Machine Machine { get; }

    /// <summary>Each structure's objective in its own worst scenario, not in that of the whole composite.</summary>
    internal ValueList<StructureValue> OwnObjectives { get; }

    /// <summary>Each voxel's nominal dose in Gy for the whole course, with the case's RBE.</summary>
    public Vec Dose() => Vec.Own(Doses().Pick(Indices.All(Case.DoseMatrix.Rows)));

    /// <summary>The dose statistics of each structure that has voxels.</summary>
    public ValueList<DoseStatistics> Statistics() => statistics.Value;

    /// <summary>One structure's dose statistics.</summary>
    public DoseStatistics Statistics(string structure) => new(Case, Case.Structure(structure), Doses());

    /// <summary>
    /// The same weights in each of the case's scenarios, the nominal one first. There every objective takes that
    /// scenario's dose, whatever its robustness.
    /// </summary>
    public ValueList<ScenarioPlan> InScenarios() => inScenarios.Value;

    /// <summary>Whether the plan meets each end of each constraint, on the voxels where it acts.</summary>
    public ValueList<ConstraintCheck> Constraints() => ConstraintCheck.Of(this);

    /// <summary>The headline figures.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"objective {Objective:G6}, {SpotCount} spots")
        + (Layers is null ? "" : FormattableString.Invariant($", {LayerCount} layers"))
        + (Time is null ? "" : FormattableString.Invariant($", {Time.Seconds:F1} s"));

    /// <summary>The same as <see cref="Dose"/>, without the most of a patient's grid that gets none.</summary>
    internal VoxelDoses Doses() =>
        new((Case.Rbe * Case.Fractions * Case.Reached.Map.Times(Weights)).Raw, Case.Reached.RowOf.Raw);

    private ValueList<DoseStatistics> EachStructure()
    {
        var dose = Doses();
        var withVoxels = Case.Structures.Where(structure => structure.Voxels.Count > 0);
        return [.. withVoxels.Select(structure => new DoseStatistics(Case, structure, dose))];
    }

    private ValueList<ScenarioPlan> EachScenario() =>
        [.. Case.EachScenario().Select(one => new ScenarioPlan(one.Name, new(one.Case, Weights, Machine)))];
}

/// <summary>A plan as it turns out in one scenario.</summary>
/// <param name="Name">The scenario's name.</param>
/// <param name="Plan">The weights on that scenario's dose matrix.</param>
public sealed record ScenarioPlan(string Name, Plan Plan);

/// <summary>A number for one structure, such as the sum of its objectives.</summary>
/// <param name="Structure">The structure's name.</param>
/// <param name="Value">The number.</param>
public sealed record StructureValue(string Structure, double Value);
