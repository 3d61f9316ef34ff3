using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>A problem as the engine takes it. It is immutable, so <c>with</c> states a related one.</summary>
/// <param name="Oracle">The objective, less <see cref="Constant"/>. Every value in the engine is the oracle's.</param>
/// <param name="Region">Where the variables may be, and which of them count.</param>
/// <param name="Scales">A rough diagonal of the Hessian.</param>
/// <param name="Tolerances">Which differences in value count.</param>
internal sealed record SearchProblem(Oracle Oracle, Region Region, double[] Scales, Tolerances Tolerances)
{
    /// <summary>What the user's objective adds to the oracle's value.</summary>
    public double Constant { get; private init; }

    /// <summary>The linear constraints, if there are any. A point that breaks one has an infinite value.</summary>
    public LinearSystem? Rows { get; init; }

    /// <summary>A small point with a finite value: the region's origin, unless that will not do.</summary>
    public double[] Origin { get => field ?? Region.Origin; init; }

    /// <summary>The measure of size. Without it the size is the number of variables in use.</summary>
    public Grouping? Grouping { get; init; }

    /// <summary>With groups, what a variable must be worth to be in use, if all are not free to come in.</summary>
    public double? Threshold { get; init; }

    /// <summary>How many variables are always in only because f needs them, and so count all the same.</summary>
    public int Indispensable { get; init; }

    /// <summary>With no groups, what each variable adds to the size, where that is not 1. Each is positive.</summary>
    public double[]? Sizes { get; init; }

    /// <summary>
    /// Where the variables are, if a large support may be searched a part at a time. The objective must then be a
    /// loss over a matrix with no negative entries.
    /// </summary>
    public Places? Places { get; init; }

    /// <summary>The variables that a model may move, if it is to hold the others.</summary>
    public int[]? Part { get; init; }

    /// <summary>A model's candidates for each variable that it has in use, in place of the usual rule.</summary>
    public double? CandidatesEach { get; init; }

    public Tuning Tuning { get; init; } = new();

    /// <inheritdoc cref="SparseProblem.Effort"/>
    public double Effort { get; init; }

    /// <inheritdoc cref="SparseProblem.Seed"/>
    public int Seed { get; init; }

    /// <summary>The share by which every model's curvatures are raised, in place of the usual rule.</summary>
    public double? Damping { get; init; }

    public int Dimension => Scales.Length;

    /// <summary>Whether points have only the variables worth the threshold, and are refitted on those.</summary>
    public bool IsThinned => Threshold is not null;

    public bool CountsGroups => Grouping is not null;

    /// <summary>The problem with no floors.</summary>
    public SearchProblem Relaxation => this with { Region = Region.Relaxed() };

    /// <summary>Measures a problem's scales at a point or the origin, which takes a pass over its data.</summary>
    public static SearchProblem Of(SparseProblem problem, double[]? at = null, CancellationToken stop = default)
    {
        var scratch = new Scratch(stop);
        var region = Region.Of(problem);
        var origin = at ?? region.Origin;
        var (f, constant) = problem.F.SplitConstant();
        var oracle = OracleOf(f, origin, region, stop);
        var scales = Oracle.Checked(oracle.Scales(scratch));
        var reference = oracle.Value(origin, scratch);
        var tolerances = new Tolerances(double.IsFinite(reference) ? reference : null);
        return Of(problem, oracle, scales, tolerances) with { Constant = constant };
    }

    /// <summary>A problem's settings, with an oracle that has been measured already.</summary>
    public static SearchProblem Of(SparseProblem problem, Oracle oracle, double[] scales, Tolerances tolerances) =>
        new(oracle, Region.Of(problem), scales, tolerances)
        {
            Grouping = problem.Groups is null ? null : Grouping.Counted(problem.Groups),
            Rows = LinearSystem.Of(problem.Constraints),
            Effort = problem.Effort,
            Seed = problem.Seed,
            Tuning = problem.Tuning,
        };

    /// <summary>The problem of choosing variables within the groups that x uses.</summary>
    public SearchProblem WithinGroupsOf(double[] x) =>
        this with { Region = Grouping!.Within(Region, x), Grouping = null };

    public Point At(double[] x, Scratch scratch) =>
        new(x, Rows?.Holds(x) == false ? double.PositiveInfinity : Oracle.Value(x, scratch));

    /// <summary>The nearest point of the region to the given one, or the origin.</summary>
    public Point Start(Scratch scratch, Vec? start = null)
    {
        var point = At(Region.Clamp(start?.Raw ?? Origin), scratch);
        Require.That(double.IsFinite(point.Value), $"The objective is {point.Value} at the starting point.");
        return point;
    }

    /// <summary>The variables or groups that count and are in use at x, ascending.</summary>
    public int[] Units(double[] x) => UnitsOf(Region.Counted(x));

    public int[] UnitsOf(int[] variables) =>
        CountsGroups ? [.. variables.Select(UnitOf).Distinct().Order()] : variables;

    public int UnitOf(int variable) => Grouping?.GroupOf[variable] ?? variable;

    public double Size(Point point) => Size(point.X);

    public double Size(double[] x) => this switch
    {
        { Grouping: { } groups } => groups.Cost(groups.Used(Region, x)),
        { Sizes: { } sizes } => sizes.Pick(Region.Counted(x)).Sum(),
        _ => Region.Counted(x).Length + Indispensable,
    };

    public double Merit(Aim aim, Point point) => aim.Merit(point.Value, Size(point));

    public double Noise(Point point) => Tolerances.Noise(point.Value);

    /// <summary>Whether one point is better than another by more than rounding.</summary>
    public bool Beats(Aim aim, Point point, Point other) =>
        Merit(aim, point) < Merit(aim, other) - Tolerances.LeastGain(other.Value);

    private static Oracle OracleOf(Objective f, double[] origin, Region region, CancellationToken stop)
    {
        if (f is MatrixObjective overMatrix)
        {
            return new MatrixOracle(overMatrix);
        }

        var (lower, upper, _) = region.Relaxed();
        return new GradientOracle(f, VariableScales.Of(f, origin, lower, upper, stop), upper);
    }
}
