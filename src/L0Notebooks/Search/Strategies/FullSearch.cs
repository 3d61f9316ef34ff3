namespace L0Notebooks;

/// <summary>The whole search for one aim. Each stage starts from the best point so far.</summary>
internal static class FullSearch
{
    // The path runs at least so far, and well past the best size.
    private const int LeastReach = 24;

    /// <summary>The best point after each step. Any before the first that keeps the limit has infinite merit.</summary>
    public static IEnumerable<Progress> Run(SearchProblem problem, Vec? start, Aim aim, Scratch scratch) =>
        Begin(problem, start, aim, scratch)
            .Then(at => Refit(problem, at, aim, scratch))
            .Then(at => LocalSearch.Run(new ModelSolver(problem), at, aim, scratch))
            .Then(at => Paths(problem, at, aim, scratch))
            .Then(at => Thinning.Improve(new ModelSolver(problem), at, aim, scratch))
            .Then(at => Refit(problem, at, aim, scratch))
            .TakeUntil(at => at.Point.IsUnbounded && problem.Size(at.Point) <= aim.Limit);

    // A start that is too large is shrunk. Where that fails, the search begins at the origin.
    private static IEnumerable<Progress> Begin(SearchProblem problem, Vec? start, Aim aim, Scratch scratch)
    {
        var first = Progress.At(problem, problem.Start(scratch, start));
        if (IsWithinLimit(first))
        {
            return [first];
        }

        return new ModelSolver(problem).Refit(first, scratch)
            .TakeLast(1)
            .Then(at => new ModelSolver(problem).Shrink(at, new(aim.Limit), scratch))
            .Then(at => IsWithinLimit(at) ? [] : [new(problem.Start(scratch), at.Memory)]);

        bool IsWithinLimit(Progress at) => problem.Size(at.Point) <= aim.Limit;
    }

    // A candidate's refit has few steps. This one has enough to finish, and says so if it did not.
    private static IEnumerable<Progress> Refit(SearchProblem problem, Progress best, Aim aim, Scratch scratch) =>
        Newton.Refits(problem, best.Point, NewtonGoal.ForAnAnswer, scratch).Select(iterate => iterate.Reason is null
            ? best
            : best.After(iterate) with { Point = Better(problem, aim, best.Point, iterate.Point) });

    // If the best size grows, the path runs again and further.
    private static IEnumerable<Progress> Paths(SearchProblem problem, Progress start, Aim aim, Scratch scratch)
    {
        var best = start;
        var reached = -1.0;
        while (reached <= problem.Tuning.PathUpTo && Reach(best) > reached)
        {
            reached = Reach(best);
            foreach (var next in Path(problem, best, aim, reached, scratch))
            {
                best = next;
                yield return best;
            }
        }

        double Reach(Progress at) => Math.Min(aim.Limit, Math.Max(LeastReach, 2 * problem.Size(at.Point) + 4));
    }

    private static IEnumerable<Progress> Path(
        SearchProblem problem, Progress start, Aim aim, double top, Scratch scratch)
    {
        if (top > problem.Tuning.PathUpTo)
        {
            return SubsetPath.FromAbove(problem, start, scratch).Scan(start, (best, next) =>
                new(Better(problem, aim, best.Point, next.Point), next.Memory, Phase.Refining));
        }

        return SubsetPath.Run(problem, start.Memory, (int)top, double.NegativeInfinity, scratch)
            .Scan(start, (best, path) => new(BestOf(path.Best, best.Point), path.Memory, Phase.Refining));

        Point BestOf(BestBySize sizes, Point best) => sizes.UnboundedFrom <= aim.Limit
            ? best with { Value = double.NegativeInfinity }
            : sizes.Points.Aggregate(best, (old, point) => Better(problem, aim, old, point));
    }

    // Of two that are equally good, the smaller is better.
    private static Point Better(SearchProblem problem, Aim aim, Point best, Point point)
    {
        var isSimpler = point.Value <= best.Value && problem.Size(point) < problem.Size(best);
        return isSimpler || problem.Beats(aim, point, best) ? point : best;
    }
}
