using System.Collections.Immutable;
using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>
/// The search for the best arc within a limit on time. A method proposes sequences, each is fitted roughly, and the
/// best one's spots are exchanged. Our own method goes on changing the sequence meanwhile, a stretch at a time.
/// </summary>
internal sealed class ArcSearch(AtomProblem problem, Course course, ArcMethod method)
{
    // For an effort of 1: the layouts that are drafted, and the sequences of the methods that take twice as long.
    private const int Cheaper = 8, Dearer = 5;

    // Likewise the drafts that get an exchange of spots before one is chosen, its trials, and its last exchanges.
    private const int Finalists = 2, Trials = 9, LastExchanges = 1;

    // A change that loses less than this share may only be short of spots, so it gets a second exchange.
    private const double NearMiss = 0.015;

    // Finishing costs about a hundredth of the objective. Over this share, the limit on time is taken to be the cause.
    private const double Squeezed = 0.1;

    private const int MostRetries = 3;

    // A small arc's trials cost little, so it gets more of them, up to this factor.
    private const double MostThoroughness = 6;

    // The shares of the curvature that are taken to be left, in one trial after another.
    private static readonly double[] LeftCurvatures = [0.05, 0.1, 0.025];

    // Stretches that follow each other by this share of the arc soon cover it evenly.
    private static readonly double GoldenShare = (Math.Sqrt(5) - 1) / 2;

    // The first ranks layouts. Where energies are chosen by cover, each has a turn.
    private static readonly Cover.Sides[] Sides = [new(10, 0.002), new(20, 0.01), new(40, 0.003), new(10, 0.02)];

    private readonly Lazy<Cover>[] covers =
        Array.ConvertAll(Sides, sides => new Lazy<Cover>(() => new(course, sides, problem.Seed)));

    private ArcFitting Fitting => field ??= new(problem, course);

    /// <summary>The best draft so far after each, and then the steps from the best of all to an answer.</summary>
    public IEnumerable<AtomState> Within(double limit, double effort, double ceiling = double.PositiveInfinity)
    {
        var drafts = Sequences.Defer(() => Drafts(limit, effort)).Where(draft => draft.Atoms is not []);
        return Leaders(drafts, Times(Finalists, effort))
            .Then(finalists => Leaders(finalists.Select(Exchanged), count: 1))
            .Select(best => new AtomState(best[0]))
            .Then(best => Polished(best, limit, effort, ceiling));
    }

    /// <summary>Finishes an arc. While its constraints fail, it gets other spots and is finished again.</summary>
    public IEnumerable<AtomState> Finish(AtomState start, double ceiling = double.PositiveInfinity, int retried = 0) =>
        Fitting.Search.Finish(start, ceiling).Then(state => state.Finished!.Holds || retried == MostRetries
            ? []
            : Fitting.Search.Replenish(state).Then(renewed => Finish(renewed, ceiling, retried + 1)));

    private static int Times(int usual, double effort) => Math.Max(1, (int)Math.Ceiling(usual * effort));

    // After each arc, the best few so far.
    private static IEnumerable<Mixture[]> Leaders(IEnumerable<Mixture> arcs, int count) =>
        arcs.Scan(Array.Empty<Mixture>(), (best, next) => [.. best.Append(next).OrderBy(own => own.Merit).Take(count)]);

    private IEnumerable<Mixture> Drafts(double limit, double effort)
    {
        var irradiation = Math.Min(Fitting.Irradiation, ArcFitting.MostIrradiating * limit);
        var layouts = new Layouts(course, SequencingFor(0), limit);
        var sparc = new Sparc(Fitting, layouts);
        return method switch
        {
            ArcMethod.Sparc => layouts.Tried(Times(Dearer, effort), layout => Drafted(sparc.From(layout))),
            ArcMethod.Cover => Indices.All(Times(Dearer, effort)).Select(Covering).Select(Sown),
            _ => layouts.Tried(Times(Cheaper, effort), layout => Sown(layouts.Falling(layout))),
        };

        Sequencing SequencingFor(int turn) => new(course, covers[turn % covers.Length].Value, limit, irradiation);

        Choice[] Covering(int turn) => SequencingFor(turn).Best(new(problem.Seed + turn), problem.Stop);

        Mixture Drafted(Mixture start) => Fitting.Drafted(start, limit);

        Mixture Sown(Choice[] sequence) => Drafted(Fitting.Sown(Fitting.Problem, sequence));
    }

    private Mixture Exchanged(Mixture at) => Fitting.Search.Replenish(new(at)).Last().At;

    private IEnumerable<AtomState> Polished(AtomState draft, double limit, double effort, double ceiling)
    {
        var search = Fitting.Search;
        var thoroughness = Math.Clamp((double)Resequencing.Width / course.Points, 1, MostThoroughness);
        return Indices.All(Times(Trials, thoroughness * effort))
            .Scan(new Walk(draft, draft.At, []), (last, trial) => Step(last, trial, limit))
            .Then(last => Ending(last).Select(state => last with { State = state }))
            .Select(walk => walk.State);

        IEnumerable<AtomState> Ending(Walk walk) => search.Exchange(walk.State, Times(LastExchanges, effort))
            .Then(state => Finish(state, ceiling))
            .Then(finished => Eased(finished, walk.Best, limit, ceiling, retried: 0));
    }

    // Where the gantry is at its limits, caps can win the last second only by taking most of the dose. If that has
    // happened, the best arc on the way gives up a layer instead.
    private IEnumerable<AtomState> Eased(AtomState finished, Mixture best, double limit, double ceiling, int retried)
    {
        var isSqueezed = double.IsFinite(limit) && Value(finished) > (1 + Squeezed) * best.Merit;
        if (!isSqueezed || retried == MostRetries || course.Sequence(best.Atoms).Length <= 1)
        {
            return [];
        }

        var shorter = Exchanged(Fitting.Paced(best.At(problem, Fitting.WithoutLighterEnd(best.Atoms)), limit));
        return Fitting.Search.Finish(new(shorter), ceiling)
            .Select(state => Value(state) < Value(finished) ? state : finished)
            .Then(better => Eased(better, shorter, limit, ceiling, retried + 1));

        static double Value(AtomState own) => own.Finished is { Holds: true } done ? done.Value : double.MaxValue;
    }

    // The true objective decides. Where it is against a change, and for every rival, the spots alone are exchanged.
    private Walk Step(Walk last, int trial, double limit)
    {
        var (at, leftCurvature) = (last.State.At, LeftCurvatures[trial % LeftCurvatures.Length]);
        var proposal = method == ArcMethod.Search && trial > 0 && at.Atoms is not []
            ? new Resequencing(Fitting, at, limit, trial * GoldenShare % 1, leftCurvature).Proposal(last.Tried)
            : null;
        var changed = proposal is null ? at : Fitted(at, proposal, limit);
        var tried = last.Tried.Union([LayersOf(at.Atoms), LayersOf(proposal ?? [])]);
        var next = changed.Merit < at.Merit ? changed : Fitting.Search.Exchange(new(at), times: 1).Last().At;
        return new(new(next), next.Merit < last.Best.Merit ? next : last.Best, tried);

        ValueList<Layer> LayersOf(Atom[] atoms) => Course.LayersOf(course.Sequence(atoms));
    }

    private Mixture Fitted(Mixture at, Atom[] proposal, double limit)
    {
        var changed = Exchanged(Fitting.Paced(at.At(problem, proposal), limit));
        return changed.Merit >= at.Merit && changed.Merit < (1 + NearMiss) * at.Merit ? Exchanged(changed) : changed;
    }

    /// <summary>The latest arc, the best so far, and the sequences that have been fitted.</summary>
    private sealed record Walk(AtomState State, Mixture Best, ImmutableHashSet<ValueList<Layer>> Tried);
}
