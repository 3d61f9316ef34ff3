namespace L0Notebooks.Proton;

/// <summary>Thins spots that are atoms: those of a lattice plan once they are freed, or an arc's.</summary>
internal sealed class FreePlanner(PlanProblem problem, PlanState start)
{
    // Sliding makes up for a lattice plan that is up to this share above the optimum, and fewer spots slide sooner.
    private const double StartWithin = 0.05;

    private readonly FreeProblem free = new(problem, start.Optimum, withAllowances: true);

    private PlanSettings Asked => problem.Settings;

    /// <summary>From the lattice's last state to an answer, if one is found.</summary>
    public IEnumerable<PlanState> Run()
    {
        var lattice = start.RecomputedAnswer;
        var freed = start with
        {
            Free = new(lattice, lattice is not null && KeepsDistance(lattice) ? start.Answer : null),
            Plan = start.Answer ?? start.Plan,
            Answer = null,
            RecomputedAnswer = null,
            FewestSpots = null,
            Passed = [start.Optimum],
            Shelved = [],
            Ceiling = new Planner(problem).CeilingOver(start.Optimum, start.RecomputedOptimum!),
        };
        return Thin(freed, new(free.MixtureOf(FirstPlan())));
    }

    /// <summary>The same from the atoms of an arc's optimum.</summary>
    public IEnumerable<PlanState> Thin(AtomState optimum) => Thin(start, Restated(optimum) with { Answer = null });

    /// <summary>Whether there are trials left to make from an answer that holds when it is recomputed.</summary>
    public static bool CanRefine(PlanSettings asked, PlanState verified) =>
        asked.Minimise != Minimise.Objective && verified.Free!.StateOf(verified.Answer!) is not null;

    /// <summary>From such an answer to smaller ones, allowing for how much it leans on the fitted points.</summary>
    public IEnumerable<PlanState> Refine()
    {
        var (fitted, optimum) = (start.Answer!, start.RecomputedOptimum!);
        var gap = start.RecomputedAnswer!.Objective - fitted.Objective;
        var origin = start with
        {
            Stage = PlanStage.Thinning,
            Ceiling = new Planner(problem).CeilingOver(optimum, optimum) - gap,
            RecomputedAnswer = null,
            Free = start.Free! with { StandBy = fitted },
        };
        return Follow(origin, Fewest(origin).Refine(Restated(start.Free.StateOf(fitted)!)));
    }

    /// <summary>From an answer to other limits or another ceiling, to one that keeps the present ones.</summary>
    public IEnumerable<PlanState> Mend() => MendInTurn(start).Then(OrStandBy);

    private IEnumerable<PlanState> Thin(PlanState origin, AtomState first)
    {
        var states = Asked.Minimise == Minimise.Objective
            ? Follow(origin, new AtomSearch(free.Atoms).Best(first, origin.Ceiling))
            : Follow(origin, Fewest(origin).Approach(first));
        return states.Then(OrStandBy);
    }

    private IFewest Fewest(PlanState state) =>
        free.Fewest(state.Ceiling, known: state.Free!.StandBy is { } own ? problem.Size(own) : double.PositiveInfinity);

    private bool KeepsDistance(Plan lattice) => Asked.MinSpotDistance == 0
        || (lattice.Case.Dose.Setup!.Settings is { Fields: null } own && own.SpotSpacing >= Asked.MinSpotDistance);

    private Plan FirstPlan()
    {
        if (Asked.Minimise != Minimise.Objective && start.Answer is { } answer)
        {
            return answer;
        }

        var highest = Math.Min(start.Ceiling, (1 + StartWithin) * start.Optimum.Objective);
        var thinnest = start.Passed
            .Where(plan => plan.Objective <= highest)
            .MinBy(plan => (problem.ExcessLayers(plan), problem.Size(plan)));
        return start.Answer is { } own && own.Objective <= highest ? own : thinnest ?? start.Optimum;
    }

    private AtomState Restated(AtomState state) => state with { At = state.At.For(free.Atoms), Finished = null };

    // The answers are gone back through until one can be mended.
    private IEnumerable<PlanState> MendInTurn(PlanState origin)
    {
        var answers = origin.Free!.Answers;
        return answers.Reverse().Aggregate(
            (IEnumerable<PlanState>)[origin with { Answer = null }],
            (states, earlier) => states.Then(state => state.Answer is null ? Follow(state, Again(earlier.State)) : []));

        // An earlier answer that is under the ceiling may be far larger than it need be.
        IEnumerable<AtomState> Again(AtomState earlier)
        {
            var restated = Restated(earlier);
            var isNear = ReferenceEquals(earlier, answers[^1].State) || earlier.Answer!.Value > origin.Ceiling;
            return Asked.Minimise == Minimise.Objective
                ? new AtomSearch(free.Atoms with { Effort = 0 }).Best(restated with { Answer = null }, origin.Ceiling)
                : isNear ? Fewest(origin).Mend(restated) : Fewest(origin).Approach(restated);
        }
    }

    // Only finished atoms are a plan, so the state stands while others slide.
    private IEnumerable<PlanState> Follow(PlanState origin, IEnumerable<AtomState> steps) => steps
        .Scan((State: origin, Seen: origin.Free!.Answers.LastOrDefault().State?.Finished), (before, step) =>
        {
            var isNews = step.Finished is { Atoms: not [] } && !ReferenceEquals(step.Finished, before.Seen);
            return (isNews ? After(before.State, step) : before.State, step.Finished);
        })
        .Select(pair => pair.State);

    private PlanState After(PlanState state, AtomState step)
    {
        var plan = free.PlanOf(step.Finished!);
        if (!ReferenceEquals(step.Finished, step.Answer))
        {
            return state with { Plan = state.Answer ?? plan };
        }

        var known = state.Free! with { Answers = state.Free.Answers.Add((plan, step)) };
        return state with { Plan = plan, Answer = plan, Passed = state.Passed.Add(plan), Free = known };
    }

    // Free spots may lie on the lattice too, so its plan is the first stand-by.
    private IEnumerable<PlanState> OrStandBy(PlanState state) =>
        state.Free!.StandBy is { } own && (state.Answer is null || Merit(own) < Merit(state.Answer))
            ? [state with { Answer = own }]
            : [];

    private double Merit(Plan plan) => Asked.Minimise == Minimise.Objective ? plan.Objective : problem.Size(plan);
}
