namespace L0Notebooks;

/// <summary>
/// Sweeps over scalarisations, with a point for each setting. Each is solved on demand by support search, from any
/// starts that are given and from the points before it. The search is not confined to the supports of the starts. Where
/// points are only the best found, a later one can dominate an earlier one; <see cref="ToFront"/> drops those.
/// </summary>
public static class Sweeps
{
    /// <summary>The weighted sum for every choice of weights in multiples of 1/divisions.</summary>
    public static IEnumerable<FrontPoint> SweepWeights(
        this SparseMultiobjectiveProblem problem, int divisions = 20, IEnumerable<Vec>? starts = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return problem.SweepWeights(Simplex(problem.Objectives.Count, Require.AtLeast(1, divisions)), starts);
    }

    /// <summary>The weighted sum for each of the given weights.</summary>
    public static IEnumerable<FrontPoint> SweepWeights(
        this SparseMultiobjectiveProblem problem, IEnumerable<Vec> weights, IEnumerable<Vec>? starts = null) =>
        Sweep(problem, weights, Setting.OfWeights, starts);

    /// <summary>
    /// φ for A = r − ℝᵐ₊, for reference points r that are spread evenly between the objectives' separate minimisers.
    /// </summary>
    public static IEnumerable<FrontPoint> SweepReferences(
        this SparseMultiobjectiveProblem problem, int divisions = 20, IEnumerable<Vec>? starts = null)
    {
        Require.AtLeast(1, divisions);
        var from = StartingPoints.Of(problem, starts);
        return Watched(stop =>
        {
            var measured = new ParetoProblem(problem, from, stop);
            var scratch = new Scratch(stop);
            var ends = Ends(measured, Archive.Empty(measured), scratch).Last();
            var references = Simplex(measured.Count, divisions)
                .Select(shares => Vec.Mix(shares, i => ends.Answers[i].Point.Objectives));
            return Solve(measured, ends, references.Select(r => Setting.OfReference(r, measured.Count)), scratch);
        });
    }

    /// <summary>φ for A = r − ℝᵐ₊, which is the largest fᵢ − rᵢ, for each of the given reference points r.</summary>
    public static IEnumerable<FrontPoint> SweepReferences(
        this SparseMultiobjectiveProblem problem, IEnumerable<Vec> references, IEnumerable<Vec>? starts = null) =>
        Sweep(problem, references, Setting.OfReference, starts);

    /// <inheritdoc cref="SweepWeights(SparseMultiobjectiveProblem, int, IEnumerable{Vec})"/>
    public static IEnumerable<FrontPoint> SweepWeights(
        this MultiobjectiveProblem problem, int divisions = 20, IEnumerable<Vec>? starts = null) =>
        new SparseMultiobjectiveProblem(problem).SweepWeights(divisions, starts);

    /// <inheritdoc cref="SweepWeights(SparseMultiobjectiveProblem, IEnumerable{Vec}, IEnumerable{Vec})"/>
    public static IEnumerable<FrontPoint> SweepWeights(
        this MultiobjectiveProblem problem, IEnumerable<Vec> weights, IEnumerable<Vec>? starts = null) =>
        new SparseMultiobjectiveProblem(problem).SweepWeights(weights, starts);

    /// <inheritdoc cref="SweepReferences(SparseMultiobjectiveProblem, int, IEnumerable{Vec})"/>
    public static IEnumerable<FrontPoint> SweepReferences(
        this MultiobjectiveProblem problem, int divisions = 20, IEnumerable<Vec>? starts = null) =>
        new SparseMultiobjectiveProblem(problem).SweepReferences(divisions, starts);

    /// <inheritdoc cref="SweepReferences(SparseMultiobjectiveProblem, IEnumerable{Vec}, IEnumerable{Vec})"/>
    public static IEnumerable<FrontPoint> SweepReferences(
        this MultiobjectiveProblem problem, IEnumerable<Vec> references, IEnumerable<Vec>? starts = null) =>
        new SparseMultiobjectiveProblem(problem).SweepReferences(references, starts);

    /// <summary>Reads the points and keeps those that no other dominates.</summary>
    public static ParetoFront ToFront(this IEnumerable<FrontPoint> points)
    {
        ArgumentNullException.ThrowIfNull(points);
        var hadFired = Watcher.HasFired;
        var kept = points.DistinctBy(point => point.X).NonDominated(point => point.Objectives);
        return new(kept) { IsInterrupted = Watcher.HasFired && !hadFired };
    }

    /// <summary>The archive after each objective in turn has been minimised alone.</summary>
    internal static IEnumerable<Archive> Ends(ParetoProblem problem, Archive start, Scratch scratch) =>
        Enumerable.Range(0, problem.Count).Scan(start, (archive, i) =>
        {
            var alone = Setting.OfWeights(Vec.Axis(problem.Count, i), problem.Count);
            var next = archive.With(problem, alone, scratch);
            Require.That(
                !next.Latest.At.IsUnbounded,
                $"Objective {i} (counted from 0) has no lower bound, so the front has no end. Give it bounds.");
            return next;
        });

    private static IEnumerable<FrontPoint> Sweep(
        SparseMultiobjectiveProblem problem,
        IEnumerable<Vec> vectors,
        Func<Vec, int, Setting> settingOf,
        IEnumerable<Vec>? starts)
    {
        var from = StartingPoints.Of(problem, starts);
        ArgumentNullException.ThrowIfNull(vectors);
        Setting[] settings = [.. vectors.Select(vector => settingOf(vector, problem.Objectives.Count))];
        return Watched(stop =>
        {
            var measured = new ParetoProblem(problem, from, stop);
            return Solve(measured, Archive.Empty(measured), settings, new(stop));
        });
    }

    private static IEnumerable<FrontPoint> Watched(Func<CancellationToken, IEnumerable<FrontPoint>> points) =>
        Watcher.StepsSoFar("Sweeping", points, point => $"at {point.Setting}, objectives {point.Objectives}");

    private static IEnumerable<FrontPoint> Solve(
        ParetoProblem problem, Archive start, IEnumerable<Setting> settings, Scratch scratch) => settings
        .Scan(start, (archive, setting) => archive.With(problem, setting, scratch))
        .Select(archive => archive.Latest.Point);

    private static IEnumerable<Vec> Simplex(int parts, int divisions) =>
        Compositions(parts, divisions).Select(shares => Vec.Of([.. shares.Select(share => (double)share / divisions)]));

    /// <summary>Every way to write the total as an ordered sum of so many whole numbers, zeros included.</summary>
    private static IEnumerable<int[]> Compositions(int parts, int total)
    {
        if (parts == 1)
        {
            return [[total]];
        }

        return from rest in Enumerable.Range(0, total + 1)
               from others in Compositions(parts - 1, rest)
               select others.Prepend(total - rest).ToArray();
    }
}
