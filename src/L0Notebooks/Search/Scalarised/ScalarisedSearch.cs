namespace L0Notebooks;

/// <summary>How far a search goes beyond its starts, where not every support can be tried.</summary>
internal enum Depth
{
    /// <summary>It only refits them.</summary>
    Starts,

    /// <summary>It takes improving moves from the best of them.</summary>
    Local,

    /// <summary>It also anneals.</summary>
    Annealed,

    /// <summary>It also passes through the sizes from the origin, and restarts.</summary>
    Full,
}

/// <summary>The whole search of one scalarised problem. Each stage starts from the best point so far.</summary>
internal static class ScalarisedSearch
{
    // A full search works on a weighted sum, and then once more with what that has shown.
    private const int FullSearches = 2;

    /// <summary>The best point after each step. The first start must be finite, and wins any tie.</summary>
    public static IEnumerable<Standing> Run(
        ScalarisedProblem problem, Saddle[] starts, Memory memory, Depth depth, Scratch scratch)
    {
        var shallow = depth > Depth.Local ? Depth.Local : depth;
        return starts.Take(1)
            .Select(start => First(problem, start, memory, scratch))
            .Then(first => starts.Skip(1).Scan(first, (at, start) => Offer(problem, at, start, scratch)))
            .Then(at => Choose(problem, at, depth, scratch))
            .Then(at => Ties.Break(problem, at, (tilted, from) => Choose(tilted, from, shallow, scratch), scratch));
    }

    private static Standing First(ScalarisedProblem problem, Saddle start, Memory memory, Scratch scratch) =>
        new(Minimax.Refit(problem, WithinLimit(problem, start, memory, scratch), scratch), memory);

    // Under the best point's multipliers, one weighted sum is usually enough to rule a start out.
    private static Standing Offer(ScalarisedProblem problem, Standing at, Saddle start, Scratch scratch)
    {
        var guessed = at.Best.Units.Count > 0 ? start with { Shares = at.Best.Shares } : start;
        var refitted = Minimax.Refit(problem, WithinLimit(problem, guessed, at.Memory, scratch), scratch, at.Best);
        return at with { Best = problem.Better(at.Best, refitted) };
    }

    // A start that is too large is shrunk. Where that fails, the origin takes its place.
    private static Saddle WithinLimit(ScalarisedProblem problem, Saddle start, Memory memory, Scratch scratch)
    {
        if (start.Units.Count <= problem.Aim.Limit)
        {
            return start;
        }

        var soft = Rebalancing.Softened(problem, start);
        var first = new Progress(soft.At(start.X, scratch), memory);
        var shrunk = new ModelSolver(soft).Shrink(first, new(problem.Aim.Limit), scratch).Last().Point;
        var fits = !shrunk.IsUnbounded && soft.Size(shrunk) <= problem.Aim.Limit;
        return problem.Near(start, fits ? shrunk.X : soft.Start(scratch).X, scratch);
    }

    private static IEnumerable<Standing> Choose(ScalarisedProblem problem, Standing start, Depth depth, Scratch scratch)
    {
        if (start.Best.IsUnbounded)
        {
            return [];
        }

        if (!problem.ChoosesSupport)
        {
            var dense = Minimax.Solve(problem, new(problem.Region, problem.Accuracy), start.Best, scratch);
            return [new(dense, start.Memory, IsExact: dense.Reason == StopReason.Stationary)];
        }

        if (SupportEnumeration.IsAffordable(problem))
        {
            return SupportEnumeration.Run(problem, start, scratch);
        }

        return depth == Depth.Starts ? [] : Search(problem, start, depth, scratch);
    }

    private static IEnumerable<Standing> Search(ScalarisedProblem problem, Standing start, Depth depth, Scratch scratch)
    {
        var canFollowPath = problem.Oracle.Kinks == 0 && problem.Tolerances.All(own => own.Reference is not null);
        var wide = depth switch
        {
            Depth.Full when canFollowPath => Run(Everything, start, FullSearches),
            Depth.Full or Depth.Annealed => Run(Thinning.Improve, start, mostAttempts: 1),
            _ => [],
        };
        return wide.Prepend(start)
            .Then(at => Run(LocalSearch.Run, at, int.MaxValue))
            .Then(at => problem.IsSmooth ? [] : Exchanges.Run(problem, at, scratch))
            .Then(at => problem.Faces.Count > 1 && depth == Depth.Full ? Restarts.Run(problem, at, scratch) : [])
            .TakeUntil(at => at.Best.IsUnbounded);

        IEnumerable<Standing> Run(Strategy strategy, Standing at, int mostAttempts) =>
            Rebalancing.Run(new ModelSolver(problem.Frame), problem, at, strategy, scratch, mostAttempts);
    }

    private static IEnumerable<Progress> Everything(Solver solver, Progress start, Aim aim, Scratch scratch) =>
        FullSearch.Run(solver.Problem, Vec.Own(start.Point.X), aim, scratch);
}
