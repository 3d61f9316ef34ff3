namespace L0Notebooks.Proton;

/// <summary>The search for the fewest seconds under a ceiling: the best arc within limit after limit.</summary>
internal sealed class QuickestArc(AtomProblem problem, Course course, ArcSearch search, double ceiling) : IFewest
{
    // As shares of the last answer's seconds: a trial before any has failed, a step along a front, and a step back.
    private const double TrialShare = 0.6, FrontShare = 0.75, MendingShare = 1.1;

    // The trials between an answer and a limit that was too short.
    private const int Bisections = 2;

    // No arc is sought within less.
    private const double LeastSeconds = 1;

    // Many arcs are planned, so each gets this share of the effort.
    private const double TrialEffort = 0.4;

    private double Effort => TrialEffort * problem.Effort;

    public IEnumerable<AtomState> Approach(AtomState start) => Finish(start)
        .Then(state => Descend(state, TrialShare))
        .Then(state => state.Answer is { } answer ? Bisect(state, TrialShare * Seconds(answer), Bisections) : []);

    public IEnumerable<AtomState> Refine(AtomState start) => [start];

    public IEnumerable<AtomState> Mend(AtomState start) => Finish(start).Then(state =>
        state.Answer is null ? search.Within(MendingShare * Seconds(start.At), Effort, ceiling) : []);

    public IEnumerable<AtomState> Front(AtomState start) => Finish(start).Then(state => Descend(state, FrontShare));

    private double Seconds(Mixture at) => course.Timetable(at.Atoms).Time().Seconds;

    // An earlier answer may break limits on spots or layers that it was not planned for.
    private IEnumerable<AtomState> Finish(AtomState start) =>
        new AtomSearch(problem).Finish(start with { Answer = null }, ceiling);

    // It ends with an answer within the limit, or else where it began.
    private IEnumerable<AtomState> Trial(AtomState start, double limit) => search.Within(limit, Effort, ceiling)
        .Prepend(start)
        .Then(end => end.Answer is { Atoms: not [] } ? [] : [start]);

    private bool Keeps(AtomState state, double limit) => Seconds(state.Answer!) <= limit;

    // Trials at a share of the last answer's seconds, until one fails.
    private IEnumerable<AtomState> Descend(AtomState start, double share)
    {
        var limit = start.Answer is { Atoms: not [] } answer ? share * Seconds(answer) : 0;
        var trial = limit > LeastSeconds ? Trial(start, limit) : [];
        return trial.Then(end => Keeps(end, limit) ? Descend(end, share) : []);
    }

    private IEnumerable<AtomState> Bisect(AtomState start, double tooShort, int times)
    {
        var limit = Math.Sqrt(tooShort * Seconds(start.Answer!));
        return times > 0
            ? Trial(start, limit).Then(end => Bisect(end, Keeps(end, limit) ? tooShort : limit, times - 1))
            : [];
    }
}
