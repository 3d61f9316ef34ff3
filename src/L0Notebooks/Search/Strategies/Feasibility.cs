namespace L0Notebooks;

/// <summary>Finds a small point that keeps the linear constraints, for a search to start from.</summary>
internal static class Feasibility
{
    // At this violation, where the origin's is 1 for each row, a support is worth projecting on.
    private const double NearlyFeasible = 1e-14;

    /// <summary>The problem with such a point as its origin.</summary>
    /// <exception cref="InfeasibleException">There is none, or none was found within the limit.</exception>
    public static SearchProblem WithOrigin(SearchProblem problem, double limit, Scratch scratch)
    {
        var origin = problem.Region.Origin;
        if (problem.Rows is not { } rows || rows.Holds(origin))
        {
            return problem;
        }

        var (any, conflict) = Projection.Of(problem, problem.Region.Relaxed(), origin, scratch);
        if (conflict is not [])
        {
            throw new InfeasibleException($"No point within the bounds keeps {rows.Described(conflict)}.");
        }

        // A large one is a basic solution, and a search would hardly find a smaller.
        var willDo = any is not null && problem.Region.Contains(any) && problem.Size(any) <= limit;
        var isLarge = willDo && problem.Size(any!) > problem.Tuning.PathUpTo;
        var (smallest, nearest) = isLarge ? (any, origin) : Smallest(problem, rows, limit, scratch);
        var within = double.IsFinite(limit) ? $" with at most {limit} in use" : "";
        var missed = rows.BrokenBy(nearest).Union(rows.BrokenBy(origin)).Order();
        return problem with
        {
            Origin = smallest ?? (willDo ? any : null) ?? throw new InfeasibleException(
                $"No point was found within the bounds{within} that keeps {rows.Described(missed)}."),
        };
    }

    /// <summary>The nearest point on the support of x that keeps the constraints, if there is one.</summary>
    public static double[]? OnSupport(SearchProblem problem, double[] x, Scratch scratch)
    {
        var region = problem.Grouping?.Within(problem.Region, x) ?? problem.Region.Only(j => x[j] != 0);
        return Projection.Of(problem, region, x, scratch).X;
    }

    // That is itself a sparse problem: the least size at which the violation vanishes.
    private static (double[]? Found, double[] Nearest) Smallest(
        SearchProblem problem, LinearSystem rows, double limit, Scratch scratch)
    {
        var nearest = problem.Region.Origin;
        var oracle = new MatrixOracle(rows.Violation(nearest));
        var tolerances = new Tolerances(oracle.Value(nearest, scratch));
        var violation = new SearchProblem(oracle, problem.Region, oracle.Scales(scratch), tolerances)
        {
            Grouping = problem.Grouping,
            Effort = Math.Max(1, problem.Effort),
            Seed = problem.Seed,
            Tuning = problem.Tuning,
        };
        var top = (int)Math.Min(limit, problem.Dimension);
        var path = SubsetPath.Run(violation, Memory.Fresh(violation), top, NearlyFeasible, scratch);
        foreach (var (_, point, _) in path.Settled(top))
        {
            nearest = point.X;
            if (point.Value <= NearlyFeasible && OnSupport(problem, nearest, scratch) is { } found)
            {
                return (found, nearest);
            }
        }

        return (null, nearest);
    }
}
