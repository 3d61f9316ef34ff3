namespace L0Notebooks.Proton;

/// <summary>
/// The stages of planning that several requests on one case have in common. The first request to finish such a stage
/// leaves its last state here, and the others go on from that to the plans that they would have found alone.
/// </summary>
internal sealed class SharedStages(ProtonCase protonCase, IReadOnlyCollection<PlanSettings> requests)
{
    private readonly Dictionary<PlanSettings, Fit> optima = [], latticePlans = [];

    /// <summary>The steps towards a problem's optimum, unless their end is known.</summary>
    public IEnumerable<Fit> Optimum(PlanProblem problem, IEnumerable<Fit> steps) =>
        Once(optima, protonCase.HasDynamicArc ? ForAnArcsOptimum : ForTheOptimum, problem, steps);

    /// <summary>The same for its plan on the lattice, which free spots start from.</summary>
    public IEnumerable<Fit> OnTheLattice(PlanProblem problem, IEnumerable<Fit> steps) =>
        Once(latticePlans, asked => asked.OnTheLattice(), problem, steps);

    // A request without what only thinning reads. A setting that is not named here counts, so a new one is safe.
    private static PlanSettings ForAnArcsOptimum(PlanSettings asked) => asked with
    {
        Minimise = default,
        Within = null,
        WithinGy = null,
        MaxObjective = null,
        MaxSpots = null,
        MaxLayers = null,
        MaxLayersPerAngle = null,
    };

    // A dense optimum needs no search, and so reads less still.
    private static PlanSettings ForTheOptimum(PlanSettings asked) =>
        ForAnArcsOptimum(asked.OnTheLattice()) with { MaxSeconds = null, MinWeight = 0, Method = default, Effort = 0 };

    // The points and margins that the stage needed are kept with it.
    private static Fit Restated(Fit known, PlanProblem asked)
    {
        var (earlier, state) = known;
        var (method, stop) = (asked.Relaxed.Method, asked.Relaxed.Stop);
        var problem = new PlanProblem(earlier.Stated, earlier.Case, earlier.Margins, asked.Settings, stop)
        {
            FreeParts = earlier.FreeParts,
        };
        return new(problem, state with { Objective = state.Objective with { Method = method, Stop = stop } });
    }

    private IEnumerable<Fit> Once(
        Dictionary<PlanSettings, Fit> ends,
        Func<PlanSettings, PlanSettings> deciding,
        PlanProblem problem,
        IEnumerable<Fit> steps)
    {
        var key = deciding(problem.Settings);
        if (ends.TryGetValue(key, out var known))
        {
            yield return Restated(known, problem);
            yield break;
        }

        Fit? last = null;
        foreach (var step in steps)
        {
            last = step;
            yield return step;
        }

        // A state may hold much memory, so none is kept that only one request needs.
        if (last is not null && requests.Count(request => deciding(request) == key) > 1)
        {
            ends[key] = last;
        }
    }
}
