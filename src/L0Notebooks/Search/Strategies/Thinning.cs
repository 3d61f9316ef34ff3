namespace L0Notebooks;

/// <summary>The chains of strategies that start from a dense point. In each, the last state is the answer.</summary>
internal static class Thinning
{
    // Under this size, one variable is a large share of it.
    private const int CoarseSize = 50;

    // On a support above this size, annealing may begin with this share of the room under the ceiling unused.
    private const int LargeSupport = 600;
    private const double NegligibleRoom = 0.15;

    // Less than any real difference between two sizes.
    private const double Sliver = 1e-6;

    /// <summary>Ever better points for an aim.</summary>
    public static IEnumerable<Progress> Improve(SearchProblem problem, Progress start, Aim aim, Scratch scratch) =>
        Annealing.Run(problem, start, aim, scratch)
            .Prepend(start)
            .Then(at => LocalSearch.Run(problem, at, aim, scratch));

    /// <summary>Points on the way down to a limit on the size, then ever better ones that keep it.</summary>
    public static IEnumerable<Progress> DownTo(Solver solver, Progress start, double limit, Scratch scratch) =>
        solver.Shrink(start, limit, double.PositiveInfinity, scratch)
            .Prepend(start)
            .Then(at => solver.Run(Improve, at, Aim.AtMost(limit), scratch));

    /// <summary>Ever better points under a ceiling: smaller, or as small with a lower value.</summary>
    public static IEnumerable<Progress> Fewest(Solver solver, Progress start, double ceiling, Scratch scratch) =>
        ShrinkRoughly(solver, start, ceiling, scratch)
            .Then(at => IsCoarse(solver.Problem, at) ? [] : ImproveAtItsSize(solver, at, scratch))
            .Then(at => Squeeze(solver, at, ceiling, scratch));

    /// <summary>Shrinks for as long as each stride pays its price, then searches locally.</summary>
    public static IEnumerable<Progress> AtAPrice(SearchProblem problem, Progress start, Aim aim, Scratch scratch) =>
        ShrinkWhileItPays(problem, start, aim, scratch).Then(at => LocalSearch.Run(problem, at, aim, scratch));

    // The last strides on a large support gain little for their cost, and would be taken again after annealing.
    private static IEnumerable<Progress> ShrinkRoughly(Solver solver, Progress start, double ceiling, Scratch scratch)
    {
        var problem = solver.Problem;
        var nearCeiling = ceiling - NegligibleRoom * (ceiling - start.Point.Value);
        return solver.Shrink(start, 0, ceiling, scratch).TakeUntil(IsNearEnough).Prepend(start);

        bool IsNearEnough(Progress at) =>
            problem is { Grouping: null, Effort: > 0 }
            && at.Point.Value >= nearCeiling
            && problem.Region.InUse(at.Point.X).Length > LargeSupport;
    }

    // The first stride that does not pay is taken back, though what it learnt is kept.
    private static IEnumerable<Progress> ShrinkWhileItPays(
        SearchProblem problem, Progress start, Aim aim, Scratch scratch)
    {
        var point = start.Point;
        yield return start;
        foreach (var next in Shrinking.Run(problem, start, 0, double.PositiveInfinity, scratch))
        {
            if (next.Point != point && !problem.Beats(aim, next.Point, point))
            {
                yield return next with { Point = point };
                yield break;
            }

            point = next.Point;
            yield return next;
        }
    }

    // Shrinks, gives the next size down a search of its own, and goes round again for as long as that succeeds.
    private static IEnumerable<Progress> Squeeze(Solver solver, Progress start, double ceiling, Scratch scratch)
    {
        var at = start;
        var size = double.PositiveInfinity;
        while (solver.Problem.Size(at.Point) < size)
        {
            foreach (var next in solver.Shrink(at, 0, ceiling, scratch))
            {
                at = next;
                yield return at;
            }

            size = solver.Problem.Size(at.Point);
            foreach (var next in IsCoarse(solver.Problem, at) ? OneFewer(solver, at, ceiling, scratch) : [])
            {
                at = next;
                yield return at;
            }
        }
    }

    // The point stays where it is until a smaller one has been brought under the ceiling.
    private static IEnumerable<Progress> OneFewer(Solver solver, Progress start, double ceiling, Scratch scratch)
    {
        var size = solver.Problem.Size(start.Point);
        return solver.Shrink(start, size - Sliver, double.PositiveInfinity, scratch)
            .Prepend(start)
            .Then(at => IsSmaller(at) ? ImproveAtItsSize(solver, at, scratch) : [])
            .TakeUntil(Succeeds)
            .Select(at => Succeeds(at) ? at : at with { Point = start.Point });

        bool IsSmaller(Progress at) => solver.Problem.Size(at.Point) < size;
        bool Succeeds(Progress at) => IsSmaller(at) && at.Point.Value <= ceiling;
    }

    private static IEnumerable<Progress> ImproveAtItsSize(Solver solver, Progress at, Scratch scratch) =>
        solver.Run(Improve, at, Aim.AtMost(solver.Problem.Size(at.Point)), scratch);

    private static bool IsCoarse(SearchProblem problem, Progress at) =>
        problem.Effort > 0 && (problem.CountsGroups || problem.Size(at.Point) < CoarseSize);
}
