// Cong, Ding, Mordukhovich, Nguyen and Zhao: Algorithm 3.
namespace L0Notebooks;

/// <summary>Algorithm 1 on a weighted sum of the objectives. The weights are scaled to sum to 1.</summary>
public static class Algorithm3
{
    /// <summary>x − t Ĩ Σ wᵢ∇fᵢ(x).</summary>
    public static Iterate Step(
        MultiobjectiveProblem problem, Vec weights, StepRule step, Iterate at, double zeroTolerance = 0)
    {
        var sum = Sum(problem, weights);
        var rule = Rule(problem, step);
        return Run.WithinSupport(rule, Run.From(at, problem.Dimension), x => problem.Evaluate(sum, x), zeroTolerance);
    }

    /// <summary>
    /// The endless run of Algorithm 3, beginning with the start. The arguments are checked now; the steps are taken on
    /// demand.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="weights">
    /// One for each objective. With a weight of 0 the result is only weakly Pareto optimal.
    /// </param>
    /// <param name="start">The first point, whose zeros stay zero.</param>
    /// <param name="step">
    /// By default 0.99/L for the largest L of the objectives, or backtracking where one is not known.
    /// </param>
    /// <param name="zeroTolerance">A coordinate no larger than this becomes exactly 0.</param>
    public static IEnumerable<Iterate> DescendWeighted(
        this MultiobjectiveProblem problem,
        Vec weights,
        Vec start,
        StepRule? step = null,
        double zeroTolerance = 0) =>
        problem.Unfold(Sum(problem, weights), start, Rule(problem, step), zeroTolerance);

    internal static Gerstewitz Sum(MultiobjectiveProblem problem, Vec weights)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return problem.Admit(Scalarisations.WeightedSum(weights, problem.Objectives.Count));
    }

    private static StepRule Rule(MultiobjectiveProblem problem, StepRule? step)
    {
        foreach (var f in problem.Objectives)
        {
            f.SmoothFor("Algorithm 3");
        }

        return StepRule.ForSmooth(step, () => problem.Lipschitz);
    }
}
