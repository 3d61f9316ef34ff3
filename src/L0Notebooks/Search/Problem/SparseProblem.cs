namespace L0Notebooks;

/// <summary>A smooth convex objective to be minimised with few variables, or few groups of them, in use.</summary>
public sealed record SparseProblem
{
    /// <summary>The problem with no bounds and no groups.</summary>
    public SparseProblem(Objective f)
    {
        ArgumentNullException.ThrowIfNull(f);
        F = f.SmoothFor(nameof(SparseProblem));
    }

    /// <summary>The objective.</summary>
    public Objective F { get; }

    /// <summary>The bounds on the variables in use.</summary>
    public Bounds Bounds { get; init => field = value.For(F.Dimension); } = Bounds.None;

    /// <summary>Linear equalities and inequalities on x. Every state keeps them, to rounding error.</summary>
    public ValueList<LinearConstraint> Constraints
    {
        get;
        init => field = LinearConstraint.For(F.Dimension, value);
    } = [];

    /// <summary>Variables that are always in use and do not count towards the size.</summary>
    public ValueList<int> AlwaysIn
    {
        get;
        init
        {
            var last = F.Dimension - 1;
            Require.That(
                value.All(j => j >= 0 && j <= last), $"AlwaysIn must name variables from 0 to {last}, but is {value}.");
            field = value;
        }
    } = [];

    /// <summary>A group label for each variable. With groups, the size is the number of groups in use.</summary>
    public ValueList<int>? Groups
    {
        get;
        init
        {
            Require.That(
                value is null || value.Count == F.Dimension,
                $"There are {value?.Count} group labels for {F.Dimension} variables.");
            field = value;
        }
    }

    /// <summary>
    /// How long to go on past the first support that no single move improves: 0 not at all, 1 as usual, 10 ten times
    /// as long.
    /// </summary>
    public double Effort { get; init => field = Require.NonNegative(value, nameof(Effort)); } = 1;

    /// <summary>The seed of the random moves. The same seed gives the same states.</summary>
    public int Seed { get; init; }

    internal Tuning Tuning { get; init; } = new();

    /// <summary>Checks a problem's settings against each other, and a start against them.</summary>
    internal static SparseProblem Checked(SparseProblem problem, Vec? start = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        Require.That(
            problem.Groups is null || !Region.Of(problem).HasFloor,
            $"Groups cannot be combined with bounds that leave out 0.");
        if (start is not null)
        {
            Require.Count(problem.F.Dimension, Require.Finite(start), nameof(start));
        }

        return problem;
    }
}
