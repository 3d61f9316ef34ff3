namespace L0Notebooks;

/// <summary>The points that a multiobjective search can start from.</summary>
internal static class StartingPoints
{
    private const string NotFinite = "The objectives or their gradients are not finite at any start";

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

        Vec[] usable = [.. starts is null ? Usable(region.UsualStarts().Select(Vec.Own)).Take(1) : Usable(given)];
        Require.That(usable.Length > 0, $"{NotFinite}. Give one at which they are.");
        return usable;

        IEnumerable<Vec> Usable(IEnumerable<Vec> points) =>
            points.Select(point => Vec.Own(region.Clamp(point.Raw))).Where(point => IsRegular(problem, point));
    }

    /// <summary>The same for one start, if there is one.</summary>
    public static Vec[] Of(SparseMultiobjectiveProblem problem, Vec? start) =>
        Of(problem, start is null ? null : new[] { start });

    /// <summary>Those that can be made to keep the constraints on their own supports, and a point that does.</summary>
    public static Vec[] Feasible(
        SparseMultiobjectiveProblem problem, SearchProblem frame, Vec[] starts, Scratch scratch)
    {
        var projected = starts.Select(start => Feasibility.OnSupport(frame, start.Raw, scratch)).Append(frame.Origin);
        Vec[] usable = [.. projected.OfType<double[]>().Select(Vec.Own).Distinct().Where(x => IsRegular(problem, x))];
        Require.That(usable.Length > 0, $"{NotFinite} that keeps the constraints. Give one at which they are.");
        return usable;
    }

    /// <summary>Whether every objective has a finite value and gradient.</summary>
    public static bool IsRegular(SparseMultiobjectiveProblem problem, Vec x) => problem.Objectives
        .Select(f => f.EvaluateAt(x))
        .All(at => double.IsFinite(at.Value) && at.Gradient.IsFinite);
}
