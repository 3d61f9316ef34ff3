namespace L0Notebooks;

/// <summary>When a front has been refined enough.</summary>
/// <param name="Points">Once it has so many points.</param>
/// <param name="Tolerance">Or once its uncertainty is no more than this.</param>
internal sealed record Fineness(int Points, double Tolerance)
{
    private const int UsualPoints = 50;

    // Where a front has few points, most searches only confirm them.
    private const long MostSearchesEach = 4;

    public static Fineness Of(int? points, double? tolerance, int objectives, int usualPoints = UsualPoints)
    {
        Require.That(
            tolerance is null or (>= Survey.Finest and <= 1),
            $"tolerance is a share of each objective's range, from {Survey.Finest} to 1, but is {tolerance}.");
        var most = points ?? (tolerance is null ? Math.Max(usualPoints, objectives) : int.MaxValue);
        return new(Require.AtLeast(objectives, most, nameof(points)), tolerance ?? Survey.Finest);
    }

    public bool IsMetBy(Survey survey) =>
        survey.Points.Count >= Points
        || survey.Uncertainty <= Tolerance
        || survey.Unexplored.Size <= survey.Error
        || survey.Probes.Count >= MostSearchesEach * Points;
}

/// <summary>Builds a front by asking, again and again, about the place where it is least known.</summary>
internal static class Refinement
{
    /// <summary>The survey of the front's ends, then after each further point, then after each join.</summary>
    public static IEnumerable<Survey> Run(ParetoProblem problem, Archive known, Fineness fineness, Scratch scratch) =>
        Sweeps.Ends(problem, known, scratch)
            .TakeLast(1)
            .SelectMany(ends => Fill(problem.Resolving(Survey.OfEnds(problem, ends).Ranges), ends, fineness, scratch));

    /// <summary>Solves the reference point in the middle of the largest box.</summary>
    public static Survey Step(ParetoProblem problem, Survey survey, Scratch scratch) =>
        survey.With(problem, survey.Unexplored.Middle, scratch);

    private static IEnumerable<Survey> Fill(ParetoProblem problem, Archive ends, Fineness fineness, Scratch scratch)
    {
        var start = Survey.OfEnds(problem, ends);
        return Sequences.Unfold(start, survey => Step(problem, survey, scratch), fineness.IsMetBy)
            .Prepend(start)
            .Then(filled => HasJoins(problem, filled) ? Joins.Run(problem, filled, scratch) : []);
    }

    // With nothing to gain from a smaller support, the front is one smooth piece whatever meets its bounds.
    private static bool HasJoins(ParetoProblem problem, Survey survey) =>
        problem.Count == 2 && problem.For(survey.Probes[0].Setting).ChoosesSupport;
}
