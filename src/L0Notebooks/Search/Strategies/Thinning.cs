namespace L0Notebooks;

/// <summary>The chains of strategies that start from a dense point. In each, the last state is the answer.</summary>
internal static class Thinning
{
    // On a large support, annealing may begin with this share of the room under the ceiling unused.
    private const double NegligibleRoom = 0.15;

    /// <summary>The iterates towards the minimum with no sparsity, and then that rounded to the floors.</summary>
    public static IEnumerable<Progress> Optimum(SearchProblem problem, Progress start, Scratch scratch) =>
        new ModelSolver(problem.Relaxation).Minimise(start, NewtonGoal.Optimum, scratch)
            .Then(at => at.Point.IsUnbounded ? [] : [new ModelSolver(problem).Round(at, scratch)]);

    /// <summary>Ever better points for an aim.</summary>
    public static IEnumerable<Progress> Improve(Solver solver, Progress start, Aim aim, Scratch scratch) =>
        Annealing.Run(solver, start, aim, scratch)
            .Prepend(start)
            .Then(at => LocalSearch.Run(solver, at, aim, scratch));

    /// <summary>Points on the way down to a limit on the size, then ever better ones that keep it.</summary>
    public static IEnumerable<Progress> DownTo(Solver solver, Progress start, double limit, Scratch scratch) =>
        solver.Shrink(start, new(limit), scratch)
            .Prepend(start)
            .Then(at => solver.Run(Improve, at, Aim.AtMost(limit), scratch));

    /// <summary>Ever better points under a ceiling: smaller, or as small with a lower value.</summary>
    public static IEnumerable<Progress> Fewest(Solver solver, Progress start, double ceiling, Scratch scratch) =>
        ShrinkRoughly(solver, start, ceiling, scratch)
            .Then(at => IsCoarse(solver, at) ? [] : ImproveAtItsSize(solver, at, scratch))
            .Then(at => Squeeze(solver, at, ceiling, scratch));

    /// <summary>Shrinks for as long as each stride pays its price, then searches locally.</summary>
    public static IEnumerable<Progress> AtAPrice(Solver solver, Progress start, Aim aim, Scratch scratch) =>
        ShrinkWhileItPays(solver, start, aim, scratch).Then(at => LocalSearch.Run(solver, at, aim, scratch));

    // The last strides on a large support gain little for their cost, and would be taken again after annealing.
    private static IEnumerable<Progress> ShrinkRoughly(Solver solver, Progress start, double ceiling, Scratch scratch)
    {
        var problem = solver.Problem;
        var nearCeiling = ceiling - NegligibleRoom * (ceiling - start.Point.Value);
        return solver.Shrink(start, new(0, ceiling), scratch).TakeUntil(IsNearEnough).Prepend(start);

        bool IsNearEnough(Progress at) =>
            problem is { Grouping: null, Effort: > 0 }
            && at.Point.Value >= nearCeiling
            && problem.Region.InUse(at.Point.X).Length > problem.Tuning.CostlyModelAbove;
    }

    // The first stride that does not pay is taken back, though what it learnt is kept.
    private static IEnumerable<Progress> ShrinkWhileItPays(Solver solver, Progress start, Aim aim, Scratch scratch)
    {
        var point = start.Point;
        yield return start;
        foreach (var next in solver.Shrink(start, new(LeastSize: 0), scratch))
        {
            if (next.Point != point && !solver.Problem.Beats(aim, next.Point, point))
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
            foreach (var next in solver.Shrink(at, new(0, ceiling, solver.Pace.StrideAfterAnnealing), scratch))
            {
                at = next;
                yield return at;
            }

            size = solver.Problem.Size(at.Point);
            foreach (var next in IsCoarse(solver, at) ? OneFewer(solver, at, ceiling, scratch) : [])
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
        return solver.Shrink(start, new(size - Stride.Sliver), scratch)
            .Prepend(start)
            .Then(at => IsSmaller(at) ? ImproveAtItsSize(solver, at, scratch) : [])
            .TakeUntil(Succeeds)
            .Select(at => Succeeds(at) ? at : at with { Point = start.Point });

        bool IsSmaller(Progress at) => solver.Problem.Size(at.Point) < size;
        bool Succeeds(Progress at) => IsSmaller(at) && at.Point.Value <= ceiling;
    }

    private static IEnumerable<Progress> ImproveAtItsSize(Solver solver, Progress at, Scratch scratch) =>
        solver.Run(Improve, at, Aim.AtMost(solver.Problem.Size(at.Point)), scratch);

    private static bool IsCoarse(Solver solver, Progress at) =>
        solver is { Problem: { Effort: > 0 } problem, Pace.AnnealsEachSize: true }
        && (problem.CountsGroups || problem.Size(at.Point) < problem.Tuning.EachSizeBelow);
}
