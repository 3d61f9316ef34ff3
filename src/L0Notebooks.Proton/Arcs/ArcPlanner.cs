namespace L0Notebooks.Proton;

/// <summary>
/// Plans a dynamic arc. It has no dense optimum, so the best arc found within any limit on time stands in for one,
/// and <see cref="FreePlanner"/> thins that.
/// </summary>
internal sealed class ArcPlanner(PlanProblem problem)
{
    // The search keeps a table of every pair of control points.
    private const int MostPoints = 1000;

    private PlanSettings Asked => problem.Settings;

    /// <exception cref="ArgumentException">The case or the request does not go with a dynamic arc.</exception>
    public static void RequirePossible(ProtonCase protonCase, PlanSettings settings)
    {
        if (!protonCase.HasDynamicArc)
        {
            Require.That(
                settings.ArcMethod == ArcMethod.Search,
                $"The method {settings.ArcMethod} chooses the energies of a dynamic arc, and this case has none.");
            return;
        }

        const string Remedy = "Plan them apart, or leave out \"dynamic\".";
        Require.That(
            protonCase.Origin!.Fields.All(field => field.Beam.Turns is not null),
            $"Fixed beams and dynamic arcs cannot be planned together, since their searches differ. {Remedy}");
        Require.That(
            protonCase.Sampling == DoseSampling.Volumes,
            $"A dynamic arc is planned with no dose matrix, so it needs a patient with structures as volumes.");
        Require.That(
            protonCase.Origin.Fields.Count <= MostPoints,
            $"Dynamic arcs may have {MostPoints} control points in all, and these have more. Take longer steps.");
        Require.That(
            protonCase.Origin.Fields.All(field => field.Rays.Count > 0),
            $"This case has only the spots of a finished arc. Plan on the case that the arc came from.");
    }

    /// <summary>Ever better arcs, from the optimum of a like problem if there is one.</summary>
    /// <exception cref="InfeasibleException">None keeps the constraints and the limit on time.</exception>
    public IEnumerable<PlanState> Optimise(PlanState? near)
    {
        var free = new FreeProblem(problem, optimum: null, withAllowances: false);
        var steps = near?.Free!.AtOptimum is { } known
            ? free.Arcs.Finish(new(known.At.For(free.Atoms)))
            : free.Arcs.Within(Asked.MaxSeconds ?? double.PositiveInfinity, Asked.Effort);
        return steps.Prepend(new(Mixture.Of(free.Atoms, [])))
            .Then(last => last.Answer is { Atoms: not [] } ? [] : throw NoArc())
            .Where(step => step.At.Atoms is not [])
            .Select(step => StateOf(free.PlanOf(step.Answer ?? step.At), step));
    }

    /// <summary>From the optimum to an answer, if one is found.</summary>
    public IEnumerable<PlanState> Thin(PlanState optimum)
    {
        var (plan, at) = (optimum.Optimum, optimum.Free!.AtOptimum!);
        var start = optimum with
        {
            Stage = PlanStage.Thinning,
            Ceiling = new Planner(problem).CeilingOver(plan, optimum.RecomputedOptimum!),
        };
        var standBy = problem.KeepsLimits(plan) && start.IsUnderCeiling(plan) ? plan : null;
        var isSettled = !start.IsUnderCeiling(plan) || (Asked.Minimise == Minimise.Objective && standBy is not null);
        return isSettled
            ? [start with { Answer = standBy }]
            : new FreePlanner(problem, start with { Free = optimum.Free with { StandBy = standBy } }).Thin(at);
    }

    private PlanState StateOf(Plan plan, AtomState step) => new(PlanStage.Optimum, plan, plan, new([]), problem.Relaxed)
    {
        Passed = [plan],
        Free = new(Lattice: null, StandBy: null) { AtOptimum = step },
    };

    private InfeasibleException NoArc()
    {
        var constraints = problem.Relaxed.Constraints is [] ? "gives any dose" : "keeps the dose constraints";
        var within = Asked.MaxSeconds is { } most ? FormattableString.Invariant($" within {most} s") : "";
        return new($"No arc was found that {constraints}{within}.");
    }
}
