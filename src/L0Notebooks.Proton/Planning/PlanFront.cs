using System.Collections;

namespace L0Notebooks.Proton;

/// <summary>A lazy sequence of plans, from the optimum to ever thinner ones. Each keeps its settings' limits.</summary>
public sealed record PlanFront : IEnumerable<Plan>
{
    internal PlanFront(ProtonCase protonCase, PlanSettings settings)
    {
        Case = protonCase;
        Settings = settings;
    }

    /// <summary>The case.</summary>
    public ProtonCase Case { get; }

    /// <summary>What is traded, under which limits. The front runs past every allowance.</summary>
    public PlanSettings Settings { get; }

    /// <summary>
    /// The thinnest plan whose objective is at most <paramref name="percent"/> above the optimum's, searched harder
    /// than the front's own points.
    /// </summary>
    public PlanResult FewestWithin(double percent) => Case.Plan(Settings with { Within = percent });

    /// <summary>The same for <see cref="PlanSettings.WithinGy"/>, with no limit on the objective.</summary>
    public PlanResult FewestWithinGy(double gy) => Case.Plan(Settings with { Within = null, WithinGy = gy });

    /// <inheritdoc/>
    public IEnumerator<Plan> GetEnumerator() =>
        Watcher.StepsSoFar("Finding sparser plans", Plans, plan => $"{plan}").GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    // The plans passed in thinning one plan to nothing, each made deliverable. Those that cannot be are left out.
    private static IEnumerable<Plan> Thinned(PlanProblem problem, PlanState optimum)
    {
        var attempt = new Attempt(problem);
        var delivery = new Delivery(problem, spendsOnTime: false);
        var start = attempt.LimitLayers(optimum).LastOrDefault(optimum);
        return attempt.Stated(start).Front(start.Estimate)
            .Changes((last, next) => !next.X.SequenceEqual(last.X))
            .Select(step => start.After(step, problem))
            .Select(state => delivery.ChooseSpots(state).Then(delivery.EnforceConstraints).Last())
            .Where(state => delivery.Verified(state) is not null)
            .Select(state => Verification.Kept(problem, state.At(state.Enforced!).Estimate, OnItsSpots))
            .OfType<Plan>();

        static LossProblem OnItsSpots(PlanProblem own) => own.Relaxed with { Region = own.Deliverable };
    }

    private IEnumerable<Plan> Plans(CancellationToken stop)
    {
        var (problem, optimum) = Verification.Optimum(new(Case, Settings, stop)).Last();
        var plans = Settings switch
        {
            _ when Settings.FreeSpots || Case.HasDynamicArc => FreeFront.Of(problem, optimum),
            { Minimise: Minimise.Spots, LimitsLayers: true } => SpotsUnderLayerLimits(problem, optimum),
            _ => Thinned(problem, optimum),
        };
        return plans.Changes((last, plan) => problem.Size(plan) < problem.Size(last));
    }

    // Plans with few spots have few layers anyway, and from there on the limits must not narrow their choice.
    private static IEnumerable<Plan> SpotsUnderLayerLimits(PlanProblem problem, PlanState optimum)
    {
        Plan[] free = [.. Thinned(problem.WithoutLayerLimits, optimum).Where(problem.KeepsLimits)];
        var limited = Thinned(problem, optimum);
        return limited.TakeWhile(plan => free is [] || plan.SpotCount > free[0].SpotCount).Concat(free);
    }
}
