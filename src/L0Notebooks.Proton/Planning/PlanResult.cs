namespace L0Notebooks.Proton;

/// <summary>How far planning has come.</summary>
public enum PlanStage
{
    /// <summary>The best plan with no sparsity is still being found.</summary>
    Optimum,

    /// <summary>The plan is being thinned, and may not keep every limit yet.</summary>
    Thinning,

    /// <summary>The plan keeps every limit, and the search is over.</summary>
    Finished,
}

/// <summary>A plan, with the optimum that it is measured against and the plans passed on the way.</summary>
public sealed record PlanResult
{
    internal PlanResult(PlanSettings settings, PlanStage stage, Plan plan, Plan optimum, ValueList<Plan> front)
    {
        Settings = settings;
        Stage = stage;
        Plan = plan;
        Optimum = optimum;
        Front = front;
    }

    /// <summary>What was asked for.</summary>
    public PlanSettings Settings { get; }

    /// <summary>How far planning has come.</summary>
    public PlanStage Stage { get; }

    /// <summary>
    /// In the last state, why planning stopped: <see cref="StopReason.Stationary"/> if it was done,
    /// <see cref="StopReason.StepLimit"/> if it was done but a solver on the way had not converged, and
    /// <see cref="StopReason.Ended"/> if the token fired.
    /// </summary>
    public StopReason? Reason { get; internal init; }

    /// <summary>The answer, or the best plan so far.</summary>
    public Plan Plan { get; }

    /// <summary>The best plan with no sparsity and no least weight. Savings are counted from its spots.</summary>
    public Plan Optimum { get; }

    /// <summary>
    /// The plans passed that no other beats in both objective and what was minimised, the best objective first.
    /// </summary>
    public ValueList<Plan> Front { get; }

    /// <summary>The headline figures.</summary>
    public override string ToString() => $"{Stage}: {Plan} (optimum: {Optimum})";

    internal static PlanResult Of(PlanProblem problem, PlanState state)
    {
        var front = state.Passed
            .NonDominated(plan => [plan.Objective, problem.Size(plan)])
            .DistinctBy(problem.Size)
            .OrderBy(plan => plan.Objective);
        var ending = state.HitStepLimit ? StopReason.StepLimit : StopReason.Stationary;
        return new(problem.Settings, state.Stage, state.Answer ?? state.Plan, state.Optimum, [.. front])
        {
            Reason = state.Stage == PlanStage.Finished ? ending : null,
        };
    }
}
