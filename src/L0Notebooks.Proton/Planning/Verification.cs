namespace L0Notebooks.Proton;

/// <summary>A state of planning, with the problem that it belongs to.</summary>
internal sealed record Fit(PlanProblem Problem, PlanState State);

/// <summary>
/// Plans until the limits hold on points that the optimiser never saw. Where the optimum or the answer misses one
/// there, the problem is refined and the plan is fitted again. On a plain grid there is nothing more to see.
/// </summary>
internal static class Verification
{
    private const int MostRounds = 8;

    // The ceiling falls by this many times what it was missed by, and by this share of the room under it besides.
    private const double Overshoot = 1, LeastFall = 0.01;

    public static IEnumerable<PlanState> Run(PlanProblem problem) => Optimum(problem)
        .Then(optimum => Answer(With(optimum.Problem, new Planner(optimum.Problem).Thin(optimum.State)), round: 0))
        .Select(fit => fit.State);

    /// <summary>The iterates towards an optimum that keeps the dose constraints.</summary>
    public static IEnumerable<Fit> Optimum(PlanProblem problem) => Optimum(problem, near: null, round: 0);

    private static IEnumerable<Fit> With(PlanProblem problem, IEnumerable<PlanState> states) =>
        states.Select(state => new Fit(problem, state));

    private static IEnumerable<Fit> Optimum(PlanProblem problem, Estimate? near, int round) =>
        With(problem, new Planner(problem).Optimise(near)).Then(fit =>
        {
            var optimum = fit.State.Optimum.RecomputedNow(problem.Relaxed.Stop);
            var misses = Misses.Of(optimum, optimum, withinGy: null);
            return misses.IsEmpty ? [fit with { State = fit.State with { RecomputedOptimum = optimum } }]
                : round < MostRounds ? Optimum(misses.Refine(problem, round), fit.State.AtOptimum, round + 1)
                : throw Unverified(misses.First);
        });

    private static IEnumerable<Fit> Answer(IEnumerable<Fit> search, int round) => search.Then(fit =>
    {
        var (problem, state) = fit;
        var planner = new Planner(problem);
        if (state.Answer is not { } fitted || problem.Stated.Sampling == DoseSampling.Grid)
        {
            return [fit with { State = planner.Finish(state) }];
        }

        var optimum = state.RecomputedOptimum!;
        var answer = fitted.Weights.Equals(optimum.Weights) ? optimum : fitted.RecomputedNow(problem.Relaxed.Stop);
        var misses = Misses.Of(optimum, answer, problem.Settings.WithinGy);
        var excess = answer.Objective - planner.CeilingOver(optimum);
        if (misses.IsEmpty && excess <= 0)
        {
            return [fit with { State = planner.Finish(state with { RecomputedAnswer = answer }) }];
        }

        if (round >= MostRounds)
        {
            throw Unverified(misses.IsEmpty ? "the objective within its percentage of the optimum's" : misses.First);
        }

        var lowered = excess > 0 ? state with { Ceiling = LowerCeiling(state, excess, round) } : state;
        var refined = misses.IsEmpty ? problem : misses.Refine(problem, round);
        var restated = misses.HasConstraints ? WithItsOptimum(refined, lowered, round) : [new(refined, lowered)];
        var mended = restated.Then(at => With(at.Problem, new Planner(at.Problem).Mend(at.State, !misses.IsEmpty)));
        return Answer(mended, round + 1);
    });

    // An answer is measured against the optimum under the same constraints, so the ceiling rises with that.
    private static IEnumerable<Fit> WithItsOptimum(PlanProblem problem, PlanState state, int round) =>
        Optimum(problem, state.AtOptimum, round).Meanwhile(new Fit(problem, state), found => found with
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
        var fall = Overshoot * excess + Math.Pow(2, round) * LeastFall * room;
        return state.Optimum.Objective + Math.Max(room - fall, round < MostRounds - 2 ? room / 4 : 0);
    }

    private static InfeasibleException Unverified(string limit) => new(
        $"No plan was found that keeps {limit} when its dose is recomputed. A smaller voxel size may find one.");
}
