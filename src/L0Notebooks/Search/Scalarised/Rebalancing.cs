namespace L0Notebooks;

/// <summary>
/// Lends a strategy for one objective to a maximum. Softened about the best point's multipliers, the maximum is as it
/// was at that point and no higher elsewhere, so a better support must be better there too. What the strategy finds is
/// refitted on the true maximum; if that is no gain, the softening is narrowed.
/// </summary>
internal static class Rebalancing
{
    // The weighted sum, and then so many widths, each this share of the one before.
    private const int MostWidths = 3;
    private const double Narrowing = 0.25;

    // No width is under this share of the magnitude.
    private const double LeastWidth = 1e-6;

    // Kinks stay wide and nearly even, so that a model sees them coming.
    private const double KinkWidth = 0.05, MostOdds = 1;

    /// <summary>The best point after each step of the strategy, until no width leads to a better one.</summary>
    public static IEnumerable<Standing> Run(
        Solver inner,
        ScalarisedProblem problem,
        Standing start,
        Strategy strategy,
        Scratch scratch,
        int mostAttempts = int.MaxValue,
        double width = double.PositiveInfinity)
    {
        var state = new Attempt(start, width);
        for (var attempts = 0; attempts < mostAttempts && !state.IsLast; attempts++)
        {
            foreach (var next in Try(inner, problem, state, strategy, scratch))
            {
                state = next;
                yield return state.At;
            }
        }
    }

    /// <summary>The problem softened for a search from a point: by default, a weighted sum.</summary>
    public static SearchProblem Softened(
        ScalarisedProblem problem, Saddle at, double width = double.PositiveInfinity, int narrowings = 0)
    {
        var kinkWidth = KinkWidth * Math.Pow(Narrowing, narrowings);
        return problem.Softened(problem.SofteningAt(at, width, kinkWidth, MostOdds));
    }

    private static IEnumerable<Attempt> Try(
        Solver inner, ScalarisedProblem problem, Attempt start, Strategy strategy, Scratch scratch)
    {
        var from = start.At.Best;
        var soft = Softened(problem, from, start.Width, start.Narrowings);
        var end = new Progress(soft.At(from.X, scratch), start.At.Memory);
        var best = from;
        foreach (var progress in inner.With(_ => soft).Run(strategy, end, problem.Aim, scratch))
        {
            end = progress;
            best = end.Point.IsUnbounded ? best : problem.Better(best, problem.Near(from, end.Point.X, scratch));
            yield return start with { At = new(best, end.Memory) };
        }

        yield return Judged(problem, start, best, end, scratch);
    }

    private static Attempt Judged(ScalarisedProblem problem, Attempt start, Saddle best, Progress end, Scratch scratch)
    {
        var from = start.At.Best;
        var isSum = double.IsPositiveInfinity(start.Width) && problem.Faces.Count > 1;
        if (end.Point.IsUnbounded && !isSum)
        {
            return start with { At = new(best with { Reason = StopReason.Diverged }, end.Memory), IsLast = true };
        }

        var proposed = end.Point.IsUnbounded ? from : problem.Near(from, end.Point.X, scratch);
        var hasMoved = !proposed.Units.Equals(from.Units);
        best = best.Reason is null ? Minimax.Refit(problem, best, scratch) : best;
        if (!proposed.Units.Equals(best.Units) && proposed.Size <= problem.Aim.Limit)
        {
            best = problem.Better(best, Minimax.Refit(problem, proposed, scratch, rival: best));
        }

        var at = new Standing(best, end.Memory);
        var gain = problem.Merit(from) - problem.Merit(best);
        if (gain > 0)
        {
            var hasDiedAway = best.Units.Count >= problem.Frame.Tuning.SmallGainsEndFrom && gain < problem.Aim.Price;
            return start with { At = at, IsLast = problem.IsSmooth || hasDiedAway || best.IsUnbounded };
        }

        var isWorthNarrowing = (hasMoved || end.Point.IsUnbounded) && start.Narrowings < MostWidths;
        var width = double.IsFinite(start.Width) ? Narrowing * start.Width : FirstWidth(problem, from, proposed);
        return new(at, width, start.Narrowings + 1, IsLast: problem.IsSmooth || !isWorthNarrowing);
    }

    // As wide as the weighted sum was wrong about the point that it proposed.
    private static double FirstWidth(ScalarisedProblem problem, Saddle from, Saddle proposed)
    {
        var imbalance = problem.Faces.Imbalance(proposed.Values, from.Shares);
        var magnitude = problem.Magnitude(from) is > 0 and var known ? known : 1;
        var wasWrong = imbalance > 0 && !proposed.Units.Equals(from.Units);
        return wasWrong ? Math.Max(imbalance, LeastWidth * magnitude) : magnitude;
    }

    private sealed record Attempt(Standing At, double Width, int Narrowings = 0, bool IsLast = false);
}
