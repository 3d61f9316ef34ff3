namespace L0Notebooks;

/// <summary>
/// Where φ ignores an objective, some of its minimisers can be dominated. A search with a slight weight on that
/// objective moves to the best of them, and a refit without the weight takes back whatever that cost.
/// </summary>
internal static class Ties
{
    // An objective with less than this share of the weighted sum is ignored.
    private const double Ignored = 1e-8;

    // The share that it is given.
    private const double Tilt = 1e-6;

    // A gain under this share of the objective may be rounding in the point.
    private const double LeastGain = 1e-9;

    /// <summary>A point that is as good as the best and lower in the objectives ignored, if there is one.</summary>
    public static IEnumerable<Standing> Break(
        ScalarisedProblem problem,
        Standing at,
        Func<ScalarisedProblem, Standing, IEnumerable<Standing>> search,
        Scratch scratch)
    {
        var best = at.Best;
        var weights = problem.Faces.Weights(best.Shares);
        Vec sizes = [.. problem.Tolerances.Zip(best.Values, Size)];
        var whole = weights.Dot(sizes) is > 0 and var sum ? sum : sizes.Max();
        Vec tilt = [.. sizes.Zip(weights, (size, weight) => IsIgnored(size, weight) ? 1 / size : 0)];
        if (best.Reason != StopReason.Stationary || tilt.Max() == 0)
        {
            yield break;
        }

        ValueList<Vec> normals = [.. problem.Faces.Normals.Select(normal => normal + Tilt * whole * tilt)];
        var tilted = problem with { Faces = problem.Faces with { Normals = normals } };
        var start = new Standing(Minimax.Refit(tilted, tilted.Near(best, best.X, scratch), scratch), at.Memory);
        var end = search(tilted, start).LastOrDefault(start).Best;
        var found = Minimax.Refit(problem, problem.Near(best, end.X, scratch), scratch);
        var isAsGood = found.Reason == StopReason.Stationary && !problem.Beats(best, found);
        if (isAsGood && tilt.Dot(best.Values - found.Values) > LeastGain)
        {
            yield return at with { Best = found };
        }

        bool IsIgnored(double size, double weight) => size > 0 && weight * size < Ignored * whole;
    }

    // At its own minimum an objective is often 0, and then its fall from the origin says how large it is.
    private static double Size(Tolerances own, double value) =>
        Math.Max(Math.Abs(value), Math.Abs((own.Reference ?? 0) - value));
}
