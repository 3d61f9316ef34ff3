namespace L0Notebooks;

/// <summary>The points that a multiobjective search can start from.</summary>
internal static class StartingPoints
{
    // Up to this many variables, a point on every support is tried before giving up.
    private const int MostTriedInTurn = 10;

    /// <summary>Checks a problem and some starts, and gives those that can be used, or else one of its own.</summary>
    public static Vec[] Of(SparseMultiobjectiveProblem problem, IEnumerable<Vec>? starts)
    {
        ArgumentNullException.ThrowIfNull(problem);
        var region = Region.Of(SparseProblem.Checked(problem.Settings));
        Vec[] given = [.. starts ?? []];
        Require.That(starts is null || given.Length > 0, $"At least one start is needed.");
        foreach (var start in given)
        {
            Require.Count(problem.Dimension, Require.Finite(start), nameof(start));
        }

        Vec[] usable = [.. starts is null ? Usable(Usual(region)).Take(1) : Usable(given)];
        Require.That(
            usable.Length > 0,
            $"The objectives or their gradients are not finite at any start. Give one at which they are.");
        return usable;

        IEnumerable<Vec> Usable(IEnumerable<Vec> points) =>
            points.Select(point => Vec.Own(region.Clamp(point.Raw))).Where(point => IsRegular(problem, point));
    }

    /// <summary>The same for one start, if there is one.</summary>
    public static Vec[] Of(SparseMultiobjectiveProblem problem, Vec? start) =>
        Of(problem, start is null ? null : new[] { start });

    /// <summary>Whether every objective has a finite value and gradient.</summary>
    public static bool IsRegular(SparseMultiobjectiveProblem problem, Vec x) => problem.Objectives
        .Select(f => f.EvaluateAt(x))
        .All(at => double.IsFinite(at.Value) && at.Gradient.IsFinite);

    private static IEnumerable<Vec> Usual(Region region)
    {
        var origin = Vec.Zero(region.Lower.Length);
        var filled = Vec.Own(region.Filled(origin.Raw));
        var masks = Enumerable.Range(0, origin.Count <= MostTriedInTurn ? 1 << origin.Count : 0);
        var onSupports = masks.Select(mask => Vec.Of([.. filled.Select((value, j) => (mask >> j & 1) * value)]));
        return new[] { origin, filled }.Concat(onSupports);
    }
}
