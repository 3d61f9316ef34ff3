namespace L0Notebooks.Proton;

/// <summary>A plan's dose on the rows that its figures come from.</summary>
internal sealed class Judgement
{
    private readonly Vec weights;
    private readonly Lazy<ValueList<DoseStatistics>> statistics;
    private readonly Lazy<ValueList<ConstraintCheck>> constraints;
    private readonly Lazy<(string Name, Judgement Judgement)[]> inScenarios;

    /// <summary>Some weights on the columns of a case, whose objectives have been stated.</summary>
    public Judgement(ProtonCase rows, Vec weights, StructureLoss[] objectives)
    {
        Rows = rows;
        this.weights = weights;
        (Objectives, OwnObjectives) = objectives.Values(rows.ObjectiveMap().Multiply(weights.Raw));
        statistics = new(EachStructure);
        constraints = new(() => ConstraintCheck.Of(this));
        inScenarios = new(() => rows.HasScenarios
            ? [.. rows.EachScenario().Select(one => (one.Name, Of(one.Case, weights)))]
            : [(ProtonCase.Nominal, this)]);
    }

    /// <summary>The case whose rows those are.</summary>
    public ProtonCase Rows { get; }

    /// <summary>Each structure's share of the objective.</summary>
    public ValueList<StructureValue> Objectives { get; }

    /// <summary>Each structure's objective in its own worst scenario, not in that of the whole composite.</summary>
    public ValueList<StructureValue> OwnObjectives { get; }

    public ValueList<DoseStatistics> Statistics => statistics.Value;

    public ValueList<ConstraintCheck> Constraints => constraints.Value;

    /// <summary>The nominal one first.</summary>
    public (string Name, Judgement Judgement)[] InScenarios => inScenarios.Value;

    /// <summary>Some weights on a case's own matrix.</summary>
    public static Judgement Of(ProtonCase rows, Vec weights) => new(rows, weights, rows.Objectives());

    /// <summary>Some weights recomputed at points of a case whose structures are volumes.</summary>
    public static Judgement At(SamplePoints points, ProtonCase stated, Vec weights, CancellationToken token) =>
        Of(stated.Recomputed(weights, points, token), [1]);

    /// <summary>The nominal dose in Gy for the whole course.</summary>
    public VoxelDoses Doses() =>
        new((Rows.Rbe * Rows.Fractions * Rows.Dose.Reached.Map.Times(weights)).Raw, Rows.Dose.Reached.RowOf.Raw);

    private ValueList<DoseStatistics> EachStructure()
    {
        var dose = Doses();
        var withVoxels = Rows.Structures.Where(structure => structure.Voxels.Count > 0);
        return [.. withVoxels.Select(structure => new DoseStatistics(Rows, structure, dose))];
    }
}
