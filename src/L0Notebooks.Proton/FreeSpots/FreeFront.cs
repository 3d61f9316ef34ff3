namespace L0Notebooks.Proton;

/// <summary>The front of plans with free spots, and of dynamic arcs.</summary>
internal static class FreeFront
{
    /// <summary>Ever thinner plans, recomputed. Those that miss a constraint are left out.</summary>
    public static IEnumerable<Plan> Of(PlanProblem problem, PlanState optimum)
    {
        var free = Stated(problem);
        var plans = free.Fewest(double.PositiveInfinity, known: double.PositiveInfinity)
            .Front(optimum.Free?.AtOptimum ?? new(free.MixtureOf(optimum.Optimum)))
            .Select(state => state.Answer)
            .OfType<Mixture>()
            .Changes((last, next) => !ReferenceEquals(last, next))
            .Where(answer => answer.Atoms is not [])
            .Select(answer => Verification.Kept(problem, answer, (own, at) => Stated(own).PlanOf(at), Refitted))
            .OfType<Plan>();
        return Unbeaten(plans);

        FreeProblem Stated(PlanProblem own) => new(own, optimum.Optimum, withAllowances: false);

        Mixture? Refitted(PlanProblem refined, Mixture answer)
        {
            var atoms = Stated(refined).Atoms;
            return new AtomSearch(atoms).Finish(new(answer.For(atoms))).Last().Answer;
        }
    }

    // At first sliding gains more than thinning costs, and a plan that the next one beats is on no front.
    private static IEnumerable<Plan> Unbeaten(IEnumerable<Plan> plans)
    {
        Plan? last = null;
        foreach (var plan in plans)
        {
            if (last?.Objective < plan.Objective)
            {
                yield return last;
            }

            last = plan;
        }

        if (last is not null)
        {
            yield return last;
        }
    }
}
