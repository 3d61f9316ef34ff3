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
    private readonly ConstraintCheck[] constraints;
    private readonly DoseChange[] allowances;

    private Misses(Plan plan, ConstraintCheck[] constraints, DoseChange[] allowances)
    {
        this.plan = plan;
        this.constraints = constraints;
        this.allowances = allowances;
    }

    public bool IsEmpty => constraints is [] && allowances is [];

    public bool HasConstraints => constraints is not [];

    /// <summary>One of them, in words.</summary>
    public string First => constraints.Select(check => check.End.Name)
        .Concat(allowances.Select(change => change.AllowanceName))
        .FirstOrDefault("");

    public static Misses Of(Plan optimum, Plan plan, double? withinGy)
    {
        if (!plan.IsRecomputed)
        {
            return new(plan, [], []);
        }

        var hasAllowances = withinGy is not null || plan.Case.Structures.Any(one => one.Allowances.Count > 0);
        var changes = hasAllowances && plan != optimum ? DoseChange.Between(optimum, plan, withinGy) : [];
        return new(
            plan,
            [.. plan.Constraints().Where(check => !check.IsMetWhereItActs)],
            [.. changes.Where(change => !change.IsWithinAllowance)]);
    }

    /// <summary>
    /// The problem with wider margins, and with more points where a limit on every voxel fails. Those are not the
    /// points that showed the miss, which must stay unseen, but others that are as dense.
    /// </summary>
    public PlanProblem Refine(PlanProblem problem, int round)
    {
        var stop = problem.Relaxed.Stop;
        var pointwise = Array.FindAll(constraints, check => check.End.Goal is MinMaxDose);
        SamplePoints[] added = [.. pointwise.Select(check => new Violations(plan, check, stop).Worst(seed: round))];
        var rows = added.Any(own => own.Count > 0) ? problem.Stated.Refined(problem.Case, added, stop) : problem.Case;
        var missed = constraints.Select(check => (check.End.Name, Gy: Widening(check)))
            .Concat(allowances.Select(one => (Name: one.AllowanceName, Gy: Overshoot * Missed(one))));
        var margins = missed
            .GroupBy(limit => limit.Name, limit => limit.Gy)
            .Aggregate(problem.Margins, (wider, limit) => wider.Widened(limit.Key, limit.Max() + LeastWidening));
        return new(problem.Stated, rows, margins, problem.Settings, stop);

        double Widening(ConstraintCheck check) => pointwise.Contains(check) && round < FirstRounds
            ? Math.Min(check.OwnExcess, MostShareAtFirst * check.End.Dose)
            : Overshoot * check.OwnExcess;

        static double Missed(DoseChange change) => change.Cost - change.Allowance!.Value;
    }
}
