namespace L0Notebooks.Proton;

/// <summary>The limits in Gy that a recomputed plan misses, and how to plan so that it does not.</summary>
internal sealed class Misses
{
    // The search then aims further inside a limit by this many times what was missed, and by so many Gy besides.
    private const double Overshoot = 1.25, LeastWidening = 0.02;

    // Added points remove most of a miss. So in the first rounds, their limit's margin grows by at most this share.
    private const double MostShareAtFirst = 0.005;
    private const int FirstRounds = 3;

    private readonly Plan plan;
    private readonly (ConstraintCheck Check, int Place)[] constraints;
    private readonly (DoseChange Change, int Place)[] allowances;

    /// <summary>What a plan misses. Allowances count only if there is an optimum to count them from.</summary>
    public Misses(Plan plan, Plan? optimum = null, double? withinGy = null)
    {
        this.plan = plan;
        var hasAllowances = withinGy is not null || plan.Case.Structures.Any(one => one.Allowances.Count > 0);
        var checks = plan.IsRecomputed ? plan.Constraints() : [];
        var changes = plan.IsRecomputed && hasAllowances && optimum is not null
            ? DoseChange.Between(optimum, plan, withinGy)
            : [];
        constraints = [.. checks.Select((check, i) => (check, i)).Where(one => !one.check.IsMetWhereItActs)];
        allowances = [.. changes.Select((change, i) => (change, i)).Where(one => !one.change.IsWithinAllowance)];
    }

    public bool IsEmpty => !HasConstraints && !HasAllowances;

    public bool HasConstraints => constraints is not [];

    public bool HasAllowances => allowances is not [];

    /// <summary>One of them, in words.</summary>
    public string First => constraints.Select(one => one.Check.End.Name)
        .Concat(allowances.Select(one => one.Change.AllowanceName))
        .First();

    /// <summary>The problem with wider margins, and with more points where a limit on every point fails.</summary>
    public PlanProblem Refine(PlanProblem problem, int round, Plan? fittedOptimum = null)
    {
        var stop = problem.Relaxed.Stop;
        var pointwise = constraints.Select(one => one.Check).Where(check => check.End.Goal is MinMaxDose);
        SamplePoints[] added = [.. pointwise.Select(check => new Violations(plan, check, stop).Worst(seed: round))];
        var rows = added.Any(own => own.Count > 0) ? problem.Stated.Refined(problem.Case, added, stop) : problem.Case;
        var fitted = problem.AsFitted(plan);
        var changes = HasAllowances ? DoseChange.Between(fittedOptimum!, fitted, problem.Settings.WithinGy) : [];
        var wanted = constraints.Select(one => OfConstraint(one.Check, fitted.Constraints()[one.Place]))
            .Concat(allowances.Select(one => OfAllowance(one.Change, changes[one.Place])));
        var margins = wanted.Aggregate(problem.Margins, (wider, limit) => wider.AtLeast(limit.Name, limit.Gy));
        return new(problem.Stated, rows, margins, problem.Settings, stop) { FreeParts = problem.FreeParts };

        (string Name, double Gy) OfConstraint(ConstraintCheck missed, ConstraintCheck asFitted) =>
            missed.End.Goal is MinMaxDose && round < FirstRounds
                ? Widened(missed.End.Name, slack: 0, Math.Min(missed.OwnExcess, MostShareAtFirst * missed.End.Dose))
                : Widened(missed.End.Name, -asFitted.OwnExcess, Overshoot * missed.OwnExcess);

        (string Name, double Gy) OfAllowance(DoseChange missed, DoseChange asFitted) => Widened(
            missed.AllowanceName,
            slack: missed.Allowance!.Value - asFitted.Cost,
            Overshoot * (missed.Cost - missed.Allowance.Value));

        // A margin within the slack that the plan has on its own rows would change nothing.
        (string, double) Widened(string name, double slack, double by) =>
            (name, Math.Max(problem.Margins.Of(name), slack) + by + LeastWidening);
    }
}
