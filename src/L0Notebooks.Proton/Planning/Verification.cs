namespace L0Notebooks.Proton;

/// <summary>A state of planning, with the problem that it belongs to.</summary>
internal sealed record Fit(PlanProblem Problem, PlanState State);

/// <summary>
/// Plans until the limits hold on points that the optimiser never saw. Where the optimum or the answer misses one
/// there, the problem is refined and the plan is fitted again. On a plain grid there is nothing more to see.
/// </summary>
internal static class Verification
{
    // How often a plan is fitted again.
    private const int MostRounds = 8;

    // On the lattice a round for an allowance repeats the slowest part of thinning, so there are fewer of those.
    private const int MostForAllowances = 2;

    // The ceiling falls by what it was missed by, and by this share of the room under it besides.
    private const double LeastFall = 0.01;

    // It leaves this share of that room, except in so many last rounds.
    private const double LeastRoom = 0.25;
    private const int LastRounds = 2;

    public static IEnumerable<PlanState> Run(PlanProblem problem, SharedStages shared) => shared
        .Optimum(problem, Optimum(problem))
        .Then(optimum => problem switch
        {
            { Stated.HasDynamicArc: true } => AlongTheArc(optimum),
            { Settings.FreeSpots: true } => OffTheLattice(optimum, shared),
            _ => OnTheLattice(optimum, shared),
        })
        .Select(fit => fit.State);

    /// <summary>The iterates towards an optimum that keeps the dose constraints.</summary>
    public static IEnumerable<Fit> Optimum(PlanProblem problem) => Optimum(problem, near: null, round: 0);

    /// <summary>A plan recomputed, and refitted on its spots until it keeps the dose constraints, if it can.</summary>
    public static Plan? Kept(PlanProblem problem, Estimate at, Func<PlanProblem, LossProblem> state)
    {
        return Kept(problem, at, (own, estimate) => own.PlanOf(estimate.X), Refitted);

        Estimate? Refitted(PlanProblem refined, Estimate estimate)
        {
            var stated = state(refined);
            var refitted = stated.Refit(estimate.For(stated)).Last();
            return refitted.IsSettled(stated) ? refitted : null;
        }
    }

    /// <summary>The same for any kind of answer, given its plan and a refit that is null where it fails.</summary>
    public static Plan? Kept<T>(
        PlanProblem problem, T at, Func<PlanProblem, T, Plan> planOf, Func<PlanProblem, T, T?> refit, int round = 0)
        where T : class
    {
        var plan = planOf(problem, at).Recomputed();
        var misses = problem.Relaxed.Constraints is [] ? null : new Misses(plan);
        if (misses is null or { IsEmpty: true } || round == MostRounds)
        {
            return misses is { IsEmpty: false } ? null : plan;
        }

        var refined = misses.Refine(problem, round);
        return refit(refined, at) is { } refitted ? Kept(refined, refitted, planOf, refit, round + 1) : null;
    }

    private static IEnumerable<Fit> With(PlanProblem problem, IEnumerable<PlanState> states) =>
        states.Select(state => new Fit(problem, state));

    private static IEnumerable<Fit> OnTheLattice(Fit optimum, SharedStages shared)
    {
        var (problem, state) = optimum;
        return shared.OnTheLattice(problem, Answer(With(problem, new Planner(problem).Thin(state)), round: 0));
    }

    // The lattice's plan is where free spots start from and what they are set beside, but they may do without one.
    private static IEnumerable<Fit> OffTheLattice(Fit optimum, SharedStages shared) => OnTheLattice(optimum, shared)
        .UntilThrown<Fit, InfeasibleException>()
        .Prepend(optimum)
        .Then(Freed)
        .Select(Unfinished)
        .Then(Refined);

    private static IEnumerable<Fit> AlongTheArc(Fit optimum) =>
        Answer(With(optimum.Problem, new ArcPlanner(optimum.Problem).Thin(optimum.State)), round: 0)
            .Select(Unfinished)
            .Then(Refined);

    private static Fit Unfinished(Fit fit) => fit with { State = fit.State with { Stage = PlanStage.Thinning } };

    private static IEnumerable<Fit> Freed(Fit lattice) =>
        Answer(With(lattice.Problem, new FreePlanner(lattice.Problem, lattice.State).Run()), round: 0);

    // The last few percent cost the most, so they are sought only once the margins are known.
    private static IEnumerable<Fit> Refined(Fit verified)
    {
        var (problem, state) = verified;
        var trials = FreePlanner.CanRefine(problem.Settings, state) ? new FreePlanner(problem, state).Refine() : [];
        return With(problem, trials).Prepend(verified).Then(last => ReferenceEquals(last.State.Answer, state.Answer)
            ? [verified with { State = new Planner(problem).Finish(state) }]
            : Answer([last], round: 0));
    }

    private static IEnumerable<Fit> Optimum(PlanProblem problem, PlanState? near, int round) =>
        With(problem, new Planner(problem).Optimise(near)).Then(fit =>
        {
            var optimum = fit.State.Optimum.RecomputedNow(problem.Relaxed.Stop);
            var misses = new Misses(optimum);
            return misses.IsEmpty ? [fit with { State = fit.State with { RecomputedOptimum = optimum } }]
                : round < MostRounds ? Optimum(misses.Refine(problem, round), fit.State, round + 1)
                : throw Unverified(misses.First);
        });

    private static IEnumerable<Fit> Answer(IEnumerable<Fit> search, int round) => search.Then(fit =>
    {
        var (problem, state) = fit;
        if (state.Answer is not { } fitted || problem.Stated.Sampling == DoseSampling.Grid)
        {
            return [fit with { State = new Planner(problem).Finish(state) }];
        }

        var verdict = Judge(fit, fitted);
        return verdict.Holds ? [Finish(fit, verdict)]
            : round < (verdict.Misses.HasAllowances && state.Free is null ? MostForAllowances : MostRounds)
                ? Answer(FitAgain(fit, verdict, round), round + 1)
                : FallBack(fit, verdict);
    });

    private static IEnumerable<Fit> FitAgain(Fit fit, Verdict verdict, int round)
    {
        var ((problem, state), (_, misses, excess)) = (fit, verdict);
        var lowered = excess > 0 ? state with { Ceiling = LowerCeiling(state, excess, round) } : state;
        var refined = misses.IsEmpty ? problem : misses.Refine(problem, round, state.Optimum);

        // An arc's optimum has few spots too, and might not keep the margins that a far thinner plan needs.
        var movesOptimum = misses.HasConstraints && !problem.Stated.HasDynamicArc;
        var restated = movesOptimum ? WithItsOptimum(refined, lowered, round) : [new(refined, lowered)];
        return restated.Then(at => With(at.Problem, new Planner(at.Problem).Mend(at.State, misses)));
    }

    // The larger plans that thinning passed lean less on the points that they were fitted on.
    private static IEnumerable<Fit> FallBack(Fit fit, Verdict missed)
    {
        var unanswered = fit.State with { Answer = null };
        var larger = fit.State.Free is { } free
            ? [fit.State with { Answer = free.Reserves.LastOrDefault(Holds) }]
            : new Attempt(fit.Problem).DeliverEach(unanswered, Holds)
                .Prepend(unanswered)
                .Then(new Planner(fit.Problem).OrOptimum);
        var limit = missed.Misses.IsEmpty ? "the objective within its percentage" : missed.Misses.First;
        return With(fit.Problem, larger).Prepend(fit with { State = unanswered })
            .Then(last => [Finish(last, Judge(last, last.State.Answer ?? throw Unverified(limit)))]);

        bool Holds(Plan plan) => !plan.Weights.Equals(missed.Plan.Weights) && Judge(fit, plan).Holds;
    }

    private static Verdict Judge(Fit fit, Plan fitted)
    {
        var (problem, optimum) = (fit.Problem, fit.State.RecomputedOptimum!);
        var plan = fitted.Weights.Equals(optimum.Weights) ? optimum : fitted.RecomputedNow(problem.Relaxed.Stop);
        var excess = plan.Objective - new Planner(problem).CeilingOver(optimum, optimum);
        return new(plan, new(plan, optimum, problem.Settings.WithinGy), excess);
    }

    private static Fit Finish(Fit fit, Verdict verdict) =>
        fit with { State = new Planner(fit.Problem).Finish(fit.State with { RecomputedAnswer = verdict.Plan }) };

    // An answer is measured against the optimum under the same constraints, so the ceiling rises with that.
    private static IEnumerable<Fit> WithItsOptimum(PlanProblem problem, PlanState state, int round) =>
        Optimum(problem, state, round).Meanwhile(new Fit(problem, state), found => found with
        {
            State = state with
            {
                Optimum = found.State.Optimum,
                AtOptimum = found.State.AtOptimum,
                RecomputedOptimum = found.State.RecomputedOptimum,
                Ceiling = state.Ceiling + found.State.Optimum.Objective - state.Optimum.Objective,
                Passed = [found.State.Optimum, .. state.Passed.Skip(1)],
            },
        });

    // A plan that misses again may differ from the optimum mostly where no point was fitted, so the falls grow.
    private static double LowerCeiling(PlanState state, double excess, int round)
    {
        var room = state.Answer!.Objective - state.Optimum.Objective;
        var fall = excess + Math.Pow(2, round) * LeastFall * Math.Abs(room);
        var onTheLattice = round < MostRounds - LastRounds ? LeastRoom * room : 0;

        // Only free spots can do better than the lattice's optimum.
        var least = state.Free is null ? onTheLattice : double.NegativeInfinity;
        return state.Optimum.Objective + Math.Max(room - fall, least);
    }

    private static InfeasibleException Unverified(string limit) => new(
        $"No plan was found that keeps {limit} when its dose is recomputed. A smaller voxel size may find one.");

    /// <summary>A recomputed plan, the limits in Gy that it misses, and how far its objective is too high.</summary>
    private sealed record Verdict(Plan Plan, Misses Misses, double Excess)
    {
        public bool Holds => Misses.IsEmpty && Excess <= 0;
    }
}
