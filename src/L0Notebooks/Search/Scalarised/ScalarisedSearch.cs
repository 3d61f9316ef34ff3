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

    /// <summary>It also sweeps through the sizes from the origin, and restarts.</summary>
    Full,
}

/// <summary>The whole search of one scalarised problem. Each stage starts from the best point so far.</summary>
internal static class ScalarisedSearch
{
    // A full search works on a weighted sum, and then once more with what that has shown.
    private const int FullSearches = 2;

    // An objective with less than this share of the weighted magnitude is ignored. To break ties it is given the
    // other share, and a point that lowers it by the third is taken if it is otherwise as good.
    private const double Ignored = 1e-8, Tilt = 1e-6, WorthBreaking = 1e-4;

    /// <summary>The best point after each step. The first start must be finite, and wins any tie.</summary>
    public static IEnumerable<Standing> Run(
        ScalarisedProblem problem, Saddle[] starts, Memory memory, Depth depth, Scratch scratch) =>
        starts.Take(1)
            .Select(start => First(problem, start, memory, scratch))
            .Then(first => starts.Skip(1).Scan(first, (at, start) => Offer(problem, at, start, scratch)))
            .Then(at => Choose(problem, at, depth, scratch))
            .Then(at => BreakTies(problem, at, depth, scratch));

    private static Standing First(ScalarisedProblem problem, Saddle start, Memory memory, Scratch scratch) =>
        new(Minimax.Refit(problem, WithinLimit(problem, start, memory, scratch), scratch), memory);

    private static Standing Offer(ScalarisedProblem problem, Standing at, Saddle start, Scratch scratch)
    {
        var refitted = Minimax.Refit(problem, WithinLimit(problem, start, at.Memory, scratch), scratch, at.Best);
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
        var shrunk = Shrinking.Run(soft, first, problem.Aim.Limit, double.PositiveInfinity, scratch).Last().Point;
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
        var canStartAtOrigin = problem.Tolerances.All(own => own.Reference is not null);
        var wide = depth switch
        {
            Depth.Full when canStartAtOrigin => Rebalancing.Run(problem, start, Everything, scratch, FullSearches),
            Depth.Full or Depth.Annealed => Rebalancing.Run(problem, start, Thinning.Improve, scratch, mostAttempts: 1),
            _ => [],
        };
        return wide.Prepend(start)
            .Then(at => Rebalancing.Run(problem, at, LocalSearch.Run, scratch))
            .Then(at => problem.IsSmooth ? [] : Exchanges.Run(problem, at, scratch))
            .Then(at => problem.Faces.Count > 1 && depth == Depth.Full ? Restarts.Run(problem, at, scratch) : [])
            .TakeUntil(at => at.Best.IsUnbounded);
    }

    private static IEnumerable<Progress> Everything(SearchProblem problem, Progress start, Aim aim, Scratch scratch) =>
        FullSearch.Run(problem, Vec.Own(start.Point.X), aim, scratch);

    // Where φ ignores an objective, some of its minimisers can be dominated.
    private static IEnumerable<Standing> BreakTies(ScalarisedProblem problem, Standing at, Depth depth, Scratch scratch)
    {
        var best = at.Best;
        var weights = problem.Faces.Weights(best.Shares);
        var whole = problem.Magnitude(best);
        Vec sizes = [.. problem.Tolerances.Zip(best.Values, (own, value) => own.Magnitude(value))];
        Vec tilt = [.. sizes.Select((size, i) => size > 0 && weights[i] * size < Ignored * whole ? whole / size : 0)];
        if (best.Reason != StopReason.Stationary || tilt.Max() == 0)
        {
            yield break;
        }

        var tilted = problem with { Faces = problem.Faces with { Normals = Tilted(problem.Faces, Tilt * tilt) } };
        var start = First(tilted, tilted.Near(best, best.X, scratch), at.Memory, scratch);
        var end = Choose(tilted, start, depth > Depth.Local ? Depth.Local : depth, scratch).LastOrDefault(start);
        var found = problem.Near(best, end.Best.X, scratch);
        var isAsGood = problem.Merit(best) >= problem.ToBeat(found);
        if (isAsGood && tilt.Dot(best.Values - found.Values) > WorthBreaking * whole)
        {
            yield return at with { Best = found with { Bound = found.Value - best.Gap, Reason = best.Reason } };
        }
    }

    private static ValueList<Vec> Tilted(Faces faces, Vec tilt) => [.. faces.Normals.Select(normal => normal + tilt)];
}
