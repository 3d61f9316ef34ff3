namespace L0Notebooks;

/// <summary>
/// The stages of the search for atoms: slide, drop, price and exchange. Each yields at least one state, and each state
/// is one move on from the last.
/// </summary>
internal sealed class AtomSearch(AtomProblem problem)
{
    // As shares of the size: the most that is dropped at once, and what an exchange adds before it drops as many.
    private const double AtomStride = 0.1, GroupStride = 0.06, ExchangedShare = 0.12;

    // The cost of a shorter drop than this share is hidden by what the slide after it gains anyway.
    private const double TellingShare = 0.04;

    // Two atoms at least, so that one which stands for a close pair can become that pair.
    private const int LeastExchanged = 2;

    // The exchanges at a limit, for an effort of 1. They gain little where it is levels that are short, not atoms.
    private const int Exchanges = 8, ExchangesWithinLevels = 2;

    // Finishing moves levels and weights, and so may break a limit on time. It is mended this often at most.
    private const int MostMendings = 3;

    private readonly AtomMoves moves = AtomMoves.Of(problem);

    public AtomProblem Problem => problem;

    private double MostAtoms => problem.Limits
        .Where(limit => limit.GroupsOf is null)
        .Min(limit => (double?)limit.Most) ?? double.PositiveInfinity;

    /// <summary>Towards the least value within the limits.</summary>
    public IEnumerable<AtomState> Best(AtomState start, double ceiling = double.PositiveInfinity) => Begin(start)
        .Then(Fill)
        .Then(state => Exchange(state, Times(problem.SharesLevels ? ExchangesWithinLevels : Exchanges)))
        .Then(state => Finish(state, ceiling));

    /// <summary>Slides the start, and brings it within the limits.</summary>
    public IEnumerable<AtomState> Begin(AtomState start) =>
        Sequences.Defer<AtomState>(() => [Slid(start)]).Then(WithinLimits);

    /// <summary>Drops down to a size, or until the finished atoms would reach a ceiling.</summary>
    public IEnumerable<AtomState> Descend(AtomState start, Measure measure, double size, double ceiling)
    {
        var before = measure.Size(start.At.Atoms);
        if (before <= size || start.At.Atoms is [])
        {
            return [start];
        }

        var affordable = start.Margin > 0 ? Room(start) / start.Margin : double.PositiveInfinity;
        var longest = Longest(measure, start.At.Atoms, isFree: start.Margin == 0);
        var target = Math.Max(size, before - Math.Max(Stride.Sliver, Math.Min(longest, affordable)));
        return Sequences.Defer<AtomState>(() => [Dropped(start, measure, target)]).Then(next =>
        {
            var goesOn = measure.Size(next.At.Atoms) < before && affordable > longest && Room(next) > next.Margin;
            return goesOn ? Descend(next, measure, size, ceiling) : [];
        });

        double Room(AtomState state) => ceiling - state.Gap - state.At.Merit;
    }

    /// <summary>Adds so many atoms, as far as the limits allow.</summary>
    public IEnumerable<AtomState> Grow(AtomState start, int count)
    {
        var allowed = (int)Math.Min(count, MostAtoms - start.At.Atoms.Length);
        return allowed > 0
            ? Sequences.Defer<AtomState>(() => [Moved(start, moves.Add(start.At, allowed))]).Then(WithinLimits)
            : Exchange(start, times: 1);
    }

    /// <summary>Adds atoms and drops as many, so many times. An exchange that gains nothing is taken back.</summary>
    public IEnumerable<AtomState> Exchange(AtomState start, int times) =>
        Enumerable.Range(0, times).Scan(start, (state, _) => Exchanged(state)).Prepend(start).Then(WithinLimits);

    /// <summary>An exchange for atoms that may be too few. It ends at the limits, and is never taken back.</summary>
    public IEnumerable<AtomState> Replenish(AtomState start)
    {
        var count = start.At.Atoms.Length;
        var added = (int)(ExchangedShare * count + Math.Max(LeastExchanged, Math.Min(MostAtoms - count, count)));
        return Sequences.Defer<AtomState>(() => [Moved(start, moves.Add(start.At, added))]).Then(WithinLimits);
    }

    /// <summary>Finishes the atoms, and takes them as the answer if they keep everything.</summary>
    public IEnumerable<AtomState> Finish(AtomState start, double ceiling = double.PositiveInfinity, int mended = 0) =>
        Sequences.Defer<AtomState>(() => [Finished(start, ceiling)]).Then(state =>
            problem.KeepsLimits(state.Finished!.Atoms) || mended == MostMendings
                ? []
                : WithinLimits(state with { At = state.Finished }).Then(less => Finish(less, ceiling, mended + 1)));

    /// <summary>A count that is meant for an effort of 1, at the problem's.</summary>
    public int Times(int usual) => (int)Math.Ceiling(usual * problem.Effort);

    // A measure of what lies beyond a limit is small beside the groups that are in use. Atoms go twice as fast for as
    // long as sliding has made up for every drop.
    private static double Longest(Measure measure, Atom[] atoms, bool isFree) => measure.GroupsOf is { } groupsOf
        ? GroupStride * Math.Max(measure.Size(atoms), groupsOf(atoms).Count)
        : (isFree ? 2 : 1) * AtomStride * atoms.Length;

    private AtomState Moved(AtomState state, Mixture to) => state with { At = to.Revised(problem) };

    private AtomState Slid(AtomState state) =>
        Moved(state, moves.Slid(state.At.At(problem, Spacing.Apart(problem, state.At.Atoms))));

    private IEnumerable<AtomState> WithinLimits(AtomState start) => problem.Limits.Aggregate(
        (IEnumerable<AtomState>)[start],
        (states, limit) => states.Then(state => Descend(state, limit, limit.Most, double.PositiveInfinity)));

    // Grows in strides up to the limit on atoms, for as long as new ones help.
    private IEnumerable<AtomState> Fill(AtomState start)
    {
        var count = start.At.Atoms.Length;
        return count < MostAtoms && double.IsFinite(MostAtoms)
            ? Grow(start, (int)(ExchangedShare * count) + 1).Then(next => HasGrown(next) ? Fill(next) : [])
            : [];

        bool HasGrown(AtomState next) => next.At.Atoms.Length > (1 + ExchangedShare / 2) * count;
    }

    private AtomState Dropped(AtomState state, Measure measure, double size)
    {
        var at = state.At;
        var next = moves.Drop(at, measure, size);
        var saved = measure.Size(at.Atoms) - measure.Size(next.Atoms);
        var isTelling = saved > 0 && saved >= TellingShare * measure.Size(at.Atoms) && next.Merit > at.Merit;
        return Moved(state, next) with { Margin = isTelling ? (next.Merit - at.Merit) / saved : state.Margin };
    }

    private AtomState Exchanged(AtomState state)
    {
        var (at, count) = (state.At, state.At.Atoms.Length);
        var more = moves.Add(at, Math.Max(LeastExchanged, (int)(ExchangedShare * count)));
        var next = more.Atoms.Length > count ? moves.Drop(more, new(), count) : more;
        return Moved(state, at.Expected(problem, next) < at.Expected(problem, at) ? next : at.After(problem, next));
    }

    // Where the constraints cannot hold, their multipliers grow without bound, and nothing is to be learnt from them.
    private AtomState Finished(AtomState state, double ceiling)
    {
        var done = Finishing.Run(problem, state.At);
        if (!done.Holds)
        {
            return state with { Finished = done };
        }

        var isAnswer = done.Value <= ceiling && problem.KeepsLimits(done.Atoms);
        var at = state.At.After(problem, done);
        var answer = isAnswer ? done : state.Answer;
        return state with { At = at, Finished = done, Answer = answer, Gap = done.Value - at.Merit };
    }
}
