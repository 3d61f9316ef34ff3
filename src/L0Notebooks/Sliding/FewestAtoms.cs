namespace L0Notebooks;

/// <summary>
/// The search for the least size under a ceiling. Only finished atoms can be judged, so it goes by trials: each drops
/// some share, and one that fails is taken back.
/// </summary>
internal sealed class FewestAtoms(AtomSearch search, Measure measure, double ceiling) : IFewest
{
    // As shares of the size: the first trial, the shortest worth making, and a step along a front.
    private const double FirstShare = 0.4, LeastShare = 0.015, FrontShare = 0.15;

    // The short trials that refine an answer, for an effort of 1. One that saves over twice the least is not counted.
    private const int Refinements = 3;

    // Where an answer lies well under the ceiling, such a trial drops up to this share.
    private const double LongestRefinement = 0.06;

    // Where there is no answer, at most this share is added at once.
    private const double MostGrowth = 0.25;

    // Growth ends once it has so often failed to close this share of the way to the ceiling.
    private const double WorthGrowing = 0.05;
    private const int MostIdleGrowths = 3;

    // It also ends at this multiple of a known answer's size, from which later drops could hardly get under that one.
    private const double MostOverKnown = 1.5;

    /// <summary>The size of an answer that is known from elsewhere.</summary>
    public double Known { get; init; } = double.PositiveInfinity;

    private bool CountsAtoms => measure.GroupsOf is null;

    /// <summary>A first answer, by long strides and with no exchanges.</summary>
    public IEnumerable<AtomState> Approach(AtomState start) => search.Begin(start with { Answer = null, Margin = 0 })
        .Then(state => search.Finish(state, ceiling))
        .Then(state => Enlarge(state, LeastShare, idle: 0))
        .Then(state => state.Answer is null ? [] : Bisect(state, FirstShare));

    /// <summary>From an answer to smaller ones, with exchanges to make room.</summary>
    public IEnumerable<AtomState> Refine(AtomState start) =>
        Refine(start, search.Times(Refinements)).Prepend(start).Then(SpendTheRoom);

    public IEnumerable<AtomState> Mend(AtomState start)
    {
        var excess = start.Answer!.Value - ceiling;
        var needed = CountsAtoms && start.Margin > 0 ? excess / start.Margin : 0;
        var share = Math.Clamp(needed / start.At.Atoms.Length, LeastShare / 2, MostGrowth);
        var unanswered = start with { Answer = null };
        return (excess > 0 ? Grow(unanswered, share) : search.Finish(unanswered, ceiling))
            .Then(state => CountsAtoms ? Enlarge(state, LeastShare, idle: 0) : []);
    }

    public IEnumerable<AtomState> Front(AtomState start) =>
        search.Begin(start).Then(state => search.Finish(state, ceiling)).Then(Onwards);

    private double Size(Mixture at) => measure.Size(at.Atoms);

    private int Units(Mixture at) => CountsAtoms ? at.Atoms.Length : at.Atoms.DistinctBy(atom => atom.Group).Count();

    // The answer changes only to a smaller one.
    private IEnumerable<AtomState> Trial(AtomState start, double share, int exchanges)
    {
        var size = Size(start.Answer ?? start.At);
        return search.Descend(start, measure, size * (1 - share), ceiling)
            .Then(state => search.Exchange(state, exchanges))
            .Then(state => search.Finish(state, ceiling))
            .Select(state => Size(state.Answer ?? state.At) < size ? state : state with { Answer = start.Answer });
    }

    private IEnumerable<AtomState> Onwards(AtomState start) => Trial(start, FrontShare, search.Times(1))
        .Then(end => ReferenceEquals(end.Answer, start.Answer) ? [] : Onwards(end));

    private IEnumerable<AtomState> Bisect(AtomState start, double share) =>
        Trial(start, share, exchanges: 0).Then(end => AfterBisecting(start, end, share));

    private IEnumerable<AtomState> AfterBisecting(AtomState start, AtomState end, double share)
    {
        var dropped = 1 - (double)Units(end.At) / Math.Max(1, Units(start.At));
        var isShort = dropped <= 2 * LeastShare || share <= LeastShare;
        if (!ReferenceEquals(end.Answer, start.Answer))
        {
            return isShort ? [] : Bisect(end, share);
        }

        var back = end with { At = start.At with { Random = end.At.Random } };
        return isShort || Units(end.At) >= Units(start.At) - 1 ? [back] : Bisect(back, Math.Min(share, dropped) / 2);
    }

    // A trial that fails is not taken back, so the next one's exchanges go on from its atoms.
    private IEnumerable<AtomState> Refine(AtomState start, int trials)
    {
        if (trials == 0 || start.Answer is not { Atoms: not [] } answer)
        {
            return [];
        }

        // The margin understates what a long drop costs, so half of the room is spent.
        var affordable = Affordable(start) / 2 / Size(answer);
        return Trial(start, Math.Clamp(affordable, LeastShare, LongestRefinement), exchanges: 1).Then(end =>
        {
            var saved = 1 - (double)Units(end.Answer!) / Units(answer);
            return Refine(end, saved > 2 * LeastShare ? trials : trials - 1);
        });
    }

    // The size that the room between an answer and the ceiling seems to be worth.
    private double Affordable(AtomState state) =>
        double.IsFinite(ceiling) && state.Margin > 0 ? Math.Max(0, ceiling - state.Answer!.Value) / state.Margin : 0;

    private IEnumerable<AtomState> SpendTheRoom(AtomState start)
    {
        if (start.Answer is not { Atoms: not [] } answer || Size(start.At) < Size(answer))
        {
            return [];
        }

        var share = Math.Min(Affordable(start) / Size(answer), FirstShare);
        return share >= Math.Max(LeastShare, 1.0 / Units(answer)) ? Bisect(start, share) : [];
    }

    private IEnumerable<AtomState> Grow(AtomState start, double share) =>
        search.Grow(start, (int)(share * start.At.Atoms.Length) + 1).Then(state => search.Finish(state, ceiling));

    private IEnumerable<AtomState> Enlarge(AtomState start, double share, int idle)
    {
        var isTooLarge = CountsAtoms && Size(start.At) >= MostOverKnown * Known;
        if (start.Answer is not null || idle == MostIdleGrowths || isTooLarge)
        {
            return [];
        }

        var excess = start.Finished!.Value - ceiling;
        return Grow(start, share).Then(state =>
        {
            var isGain = excess > 0 && state.Finished!.Value - ceiling < (1 - WorthGrowing) * excess;
            return Enlarge(state, Math.Min(2 * share, MostGrowth), isGain ? idle : idle + 1);
        });
    }
}
