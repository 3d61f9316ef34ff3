namespace L0Notebooks;

/// <summary>
/// Fronts that refine themselves. Each point is put where the front is least known, until there are so many or the
/// <see cref="ParetoFront.Uncertainty"/> is within a tolerance, whichever comes first. With two objectives, the ends of
/// each piece are then found and added.
/// </summary>
public static class Fronts
{
    private const int UsualPointsForASize = 12;
    private const string Job = "Finding a front";

    /// <summary>The front of the fᵢ + λ·size. With neither a number of points nor a tolerance, it has 50.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="points">The points wanted, beside the ends of pieces. Isolated points can be fewer.</param>
    /// <param name="tolerance">The uncertainty allowed, as a share of each objective's range.</param>
    /// <param name="start">Needed only where the objectives are not finite near the origin.</param>
    public static ParetoFront Front(
        this SparseMultiobjectiveProblem problem, int? points = null, double? tolerance = null, Vec? start = null) =>
        Marked(Surveys(problem, points, tolerance, start, CancellationToken.None).Last().ToFront());

    /// <inheritdoc cref="Front(SparseMultiobjectiveProblem, int?, double?, Vec)"/>
    public static ParetoFront Front(
        this MultiobjectiveProblem problem, int? points = null, double? tolerance = null, Vec? start = null) =>
        new SparseMultiobjectiveProblem(problem).Front(points, tolerance, start);

    /// <summary>
    /// The same front after each search, as a lazy sequence. A token ends it even within a search.
    /// </summary>
    /// <exception cref="OperationCanceledException">The token fired before the front's ends were known.</exception>
    public static IEnumerable<ParetoFront> FrontSteps(
        this SparseMultiobjectiveProblem problem,
        int? points = null,
        double? tolerance = null,
        Vec? start = null,
        CancellationToken stop = default) =>
        Marked(Surveys(problem, points, tolerance, start, stop).Select(survey => survey.ToFront()));

    /// <summary>
    /// The front of f₁, …, fₘ and the size, which is each point's last objective. It is made of a front for each size
    /// up to the problem's limit. With neither a number of points nor a tolerance, each of those has 12.
    /// </summary>
    /// <param name="problem">A problem with no λ.</param>
    /// <param name="points">The points wanted for each size, beside the ends of pieces.</param>
    /// <param name="tolerance">The uncertainty allowed for each size.</param>
    public static ParetoFront FrontBySize(
        this SparseMultiobjectiveProblem problem, int? points = null, double? tolerance = null) =>
        problem.FrontBySizeSteps(points, tolerance).Last();

    /// <summary>The same front after each size, as a lazy sequence. A token ends it even within a search.</summary>
    /// <exception cref="OperationCanceledException">The token fired before the first size was done.</exception>
    public static IEnumerable<ParetoFront> FrontBySizeSteps(
        this SparseMultiobjectiveProblem problem,
        int? points = null,
        double? tolerance = null,
        CancellationToken stop = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        var empty = Vec.Own(Region.Of(problem.Settings).Origin);
        Require.That(problem.Lambda == 0, $"On a front by size the size has no price, but λ is {problem.Lambda}.");
        Require.That(
            problem.Objectives.All(f => double.IsFinite(f.ValueAt(empty))),
            $"A front by size starts at size 0, but the objectives are not finite at {empty}.");
        var starts = StartingPoints.Of(problem, start: null);
        var fineness = Fineness.Of(points, tolerance, problem.Objectives.Count, UsualPointsForASize);
        return Marked(Watcher.StepsSoFar(Job, Sizes, Described, stop));

        IEnumerable<ParetoFront> Sizes(CancellationToken token) =>
            BySize(new(problem, starts, token), fineness, new(token));
    }

    private static FormattableString Described(ParetoFront front) => $"{front.Points.Count} points";

    private static ParetoFront Marked(ParetoFront front) => front with { IsInterrupted = Watcher.HasFired };

    // After an interrupt the last front comes again, with its mark.
    private static IEnumerable<ParetoFront> Marked(IEnumerable<ParetoFront> steps) =>
        steps.UntilCancelled(isFinal: _ => !Watcher.HasFired, Marked, CancellationToken.None);

    private static IEnumerable<Survey> Surveys(
        SparseMultiobjectiveProblem problem, int? points, double? tolerance, Vec? start, CancellationToken stop)
    {
        var starts = StartingPoints.Of(problem, start);
        var fineness = Fineness.Of(points, tolerance, problem.Objectives.Count);
        return Watcher.StepsSoFar(Job, Refined, survey => Described(survey.ToFront()), stop);

        IEnumerable<Survey> Refined(CancellationToken token)
        {
            var measured = new ParetoProblem(problem, starts, token);
            return Refinement.Run(measured, Archive.Empty(measured), fineness, new(token));
        }
    }

    private static IEnumerable<ParetoFront> BySize(ParetoProblem problem, Fineness fineness, Scratch scratch)
    {
        var archive = Archive.Empty(problem);
        var front = new ParetoFront([]) { Uncertainty = 0 };
        for (var size = problem.LeastSize; size <= Math.Min(problem.Aim.Limit, problem.MostSize); size++)
        {
            var survey = Refinement.Run(problem with { Aim = Aim.AtMost(size) }, archive, fineness, scratch).Last();
            archive = survey.Archive;
            front = Joined(front, survey.ToFront());
            yield return front;
        }
    }

    private static ParetoFront Joined(ParetoFront smaller, ParetoFront next)
    {
        var added = next.Points.Select(point => point with { Objectives = [.. point.Objectives, point.Size] });
        return smaller.Points.Concat(added).ToFront() with
        {
            Uncertainty = Math.Max(smaller.Uncertainty ?? 0, next.Uncertainty ?? 0),
        };
    }
}
