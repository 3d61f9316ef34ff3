// Cong, Ding, Mordukhovich, Nguyen and Zhao: Algorithm 4.
namespace L0Notebooks;

/// <summary>
/// The subgradient method on φ(f₁, …, fₘ) within the coordinates in use. Its value need not be monotone, so read a
/// solution's best iterate.
/// </summary>
public static class Algorithm4
{
    /// <summary>x − t Ĩ Jᵀg, with J the Jacobian of the objectives and g a subgradient of φ.</summary>
    public static Iterate Step(
        MultiobjectiveProblem problem, Gerstewitz phi, StepRule step, Iterate at, double zeroTolerance = 0)
    {
        ArgumentNullException.ThrowIfNull(problem);
        problem.Admit(phi);
        var rule = Rule(problem, phi, step);
        return Run.WithinSupport(rule, Run.From(at, problem.Dimension), x => problem.Evaluate(phi, x), zeroTolerance);
    }

    /// <summary>
    /// The endless run of Algorithm 4, beginning with the start. The arguments are checked now; the steps are taken on
    /// demand.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="phi">A monotone Gerstewitz function along (1, …, 1).</param>
    /// <param name="start">The first point, whose zeros stay zero.</param>
    /// <param name="step">
    /// By default 0.99/L, cut short at a kink, from which the shortest subgradient is followed. A fixed t comes only
    /// within M²t/2 of the least value.
    /// </param>
    /// <param name="zeroTolerance">A coordinate no larger than this becomes exactly 0.</param>
    public static IEnumerable<Iterate> DescendGerstewitz(
        this MultiobjectiveProblem problem, Gerstewitz phi, Vec start, StepRule? step = null, double zeroTolerance = 0)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return problem.Unfold(problem.Admit(phi), start, Rule(problem, phi, step), zeroTolerance);
    }

    private static StepRule Rule(MultiobjectiveProblem problem, Gerstewitz phi, StepRule? step)
    {
        Require.That(
            step is not { NeedsSmoothness: true },
            $"Backtracking stalls at a kink of φ. Give Algorithm 4 a fixed, diminishing or Polyak step.");
        return step ?? StepRule.ForKinks(problem.Lipschitz, areKinksKnown: phi.Faces is not null);
    }
}
