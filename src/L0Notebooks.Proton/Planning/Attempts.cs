namespace L0Notebooks.Proton;

/// <summary>
/// The attempts at one request. Limits on layers are applied before thinning, and narrow the search even where they
/// do not bind. So the request is attempted without them first, and with them only if that plan breaks them.
/// </summary>
internal sealed class Attempts(PlanProblem problem)
{
    // What refining a greedy plan may still shed: a share of its layers, and at least so many.
    private const double MendableShare = 0.25, MendableLayers = 4;

    public IEnumerable<PlanState> Run(PlanState start) => problem.Settings.LimitsLayers
        ? WithoutLayerLimits(start).Then(at => at.Answer is null && MayKeepThem(at) ? WithEveryLimit(at) : [])
        : WithEveryLimit(start);

    private IEnumerable<PlanState> WithEveryLimit(PlanState start) => new Attempt(problem).Run(start);

    private IEnumerable<PlanState> WithoutLayerLimits(PlanState start) => new Attempt(problem.WithoutLayerLimits)
        .Run(start)
        .TakeUntil(IsBoundToBreakThem)
        .Select(state => HasAnAnswerThatBreaksThem(state) ? state with { Answer = null } : state);

    // Every attempt brings the optimum within the limits in the same way, so that need fail only once.
    private static bool MayKeepThem(PlanState state) => !(state.LeastUnderLayerLimits > state.Ceiling);

    private bool IsBoundToBreakThem(PlanState state)
    {
        var mendable = Math.Max(MendableLayers, MendableShare * state.Plan.Layers!.Count);
        return state.Estimate.Phase == Phase.Refining && problem.ExcessLayers(state.Plan) > mendable;
    }

    private bool HasAnAnswerThatBreaksThem(PlanState state) =>
        state.Answer is { } answer && problem.ExcessLayers(answer) > 0;
}
