// Tseng and Bertsekas: the exponential method of multipliers.
using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>Where the largest face is minimised, and how well.</summary>
/// <param name="Region">The region, in which any variable may come into use.</param>
/// <param name="Accuracy">The duality gap wanted, as a share of the magnitude.</param>
/// <param name="Cutoff">A lower bound above this shows that the minimum is of no interest.</param>
internal sealed record MinimaxGoal(Region Region, double Accuracy, double Cutoff = double.PositiveInfinity);

/// <summary>One round of the method of multipliers.</summary>
/// <param name="Best">The lowest point so far, with the latest multipliers. It has a reason once it is final.</param>
/// <param name="X">The latest minimiser of a softened problem.</param>
/// <param name="Softening">The next softening.</param>
/// <param name="Gap">How far the true value at that minimiser was from the softened one.</param>
/// <param name="Rounds">The rounds done.</param>
internal sealed record MinimaxState(
    Saddle Best, double[] X, Softening Softening, double Gap = double.PositiveInfinity, int Rounds = 0);

/// <summary>
/// The convex part of a scalarised problem. Each round minimises a softened maximum, which bounds the true one from
/// below, and revises the multipliers. The first round is a weighted sum, which is often all that is needed.
/// </summary>
internal static class Minimax
{
    private const int MostRounds = 60;

    // A narrow maximum is hard to minimise, so it starts at least this wide, as a share of the largest face, and
    // is narrowed only when a round has not cut the gap to the other share.
    private const double FirstWidth = 0.01, FastEnough = 0.03, Narrowing = 0.15;

    // The same for kinks, as shares of their own scales.
    private const double FirstKinkWidth = 0.1, LeastKinkWidth = 1e-7;

    // Odds beyond the first leave a side no weight that counts. Those from another problem are cut to the second.
    private const double MostOdds = 30, MostFirstOdds = 3;

    // A gap of this many times the one wanted is put down to rounding once it has stopped shrinking.
    private const double NearEnough = 100;

    // Newton's method is this much more accurate than the gap.
    private const double NewtonShare = 0.01;

    // With more variables than this waiting to enter, only the steepest are taken at each step.
    private const int MostEntrants = 400;

    // No column may be taken as dependent, or a bound would be claimed with it left out. The least damping that
    // ensures it is used, unless the accuracy is coarse enough to afford this share of it.
    private const double LeastDamping = 4 * Cholesky.Dependence, DampingShare = 1e-4;

    /// <summary>The minimum over what a point has in use, unless its merit is shown not to beat a rival's.</summary>
    public static Saddle Refit(ScalarisedProblem problem, Saddle start, Scratch scratch, Saddle? rival = null)
    {
        var toBeat = rival is null ? double.PositiveInfinity : problem.ToBeat(rival);
        var cutoff = toBeat - problem.Aim.Price * start.Units.Count;
        return Solve(problem, new(problem.RegionOf(start.Units), problem.Accuracy, cutoff), start, scratch);
    }

    /// <summary>The last round's point. A start with no finite value is worth nothing.</summary>
    public static Saddle Solve(ScalarisedProblem problem, MinimaxGoal goal, Saddle start, Scratch scratch)
    {
        if (!double.IsFinite(start.Value))
        {
            return start with { Reason = StopReason.NonFinite };
        }

        var softening = problem.SofteningAt(start, double.PositiveInfinity, FirstKinkWidth, MostFirstOdds);
        var first = new MinimaxState(start with { Reason = null }, start.X, softening);
        return Sequences.Unfold(first, at => Step(problem, goal, at, scratch.Refits), at => at.Best.Reason is not null)
            .Last().Best;
    }

    /// <summary>Minimises one softened problem, and revises its multipliers and its width.</summary>
    public static MinimaxState Step(ScalarisedProblem problem, MinimaxGoal goal, MinimaxState state, Scratch scratch)
    {
        var softening = state.Softening;
        var end = Minimise(problem, goal, state, scratch);
        if (end.Point.IsUnbounded)
        {
            return AfterDiverging(problem, state);
        }

        var (softValues, odds) = problem.Oracle.Revise(softening, end.Point.X, scratch);
        var at = problem.At(end.Point.X, scratch, softening.Max.Shares(softValues), odds);
        var softValue = end.Point.Value - softening.Max.Level;
        var gap = Math.Abs(at.Value - softValue);
        var wanted = problem.Negligible(at, goal.Accuracy);
        var isLowest = at.Value <= state.Best.Value + wanted;
        var best = (isLowest ? at : state.Best) with
        {
            Shares = at.Shares,
            Odds = at.Odds,
            Bound = end.Reason == StopReason.Stationary ? softValue : double.NegativeInfinity,
        };
        var isSlow = gap > FastEnough * state.Gap;
        var isClosed = problem.IsSmooth || gap <= wanted || (gap >= state.Gap && gap <= NearEnough * wanted);
        var next = new MinimaxState(best, at.X, Revised(problem, softening, best, isSlow), gap, state.Rounds + 1);
        return next with { Best = best with { Reason = Ending() } };

        StopReason? Ending()
        {
            if (isClosed)
            {
                return end.Reason;
            }

            if (problem.IsConvex && best.Bound >= goal.Cutoff)
            {
                return StopReason.ConditionMet;
            }

            return next.Rounds < MostRounds ? null : StopReason.StepLimit;
        }
    }

    private static NewtonState Minimise(
        ScalarisedProblem problem, MinimaxGoal goal, MinimaxState state, Scratch scratch)
    {
        var region = goal.Region;
        var damping = Math.Max(LeastDamping, DampingShare * problem.Accuracy);
        var soft = problem.Softened(state.Softening) with { Region = region, Damping = damping };
        var latest = soft.At(state.X, scratch);
        var lowest = soft.At(state.Best.X, scratch);
        var from = latest.Value <= lowest.Value ? latest : lowest;
        var allowed = Indices.Where(soft.Dimension, j => region.Lower[j] < region.Upper[j]);
        var waiting = allowed.Count(j => from.X[j] == 0);
        var newton = NewtonGoal.Optimum with { Tolerance = NewtonShare * goal.Accuracy };
        var withAll = newton with { Entrants = (_, _, _) => allowed };
        return Newton.Run(soft, waiting <= MostEntrants ? withAll : newton, from, scratch).Last();
    }

    // A weighted sum of the faces can be unbounded where their maximum is not. A softened maximum cannot.
    private static MinimaxState AfterDiverging(ScalarisedProblem problem, MinimaxState state)
    {
        var (best, _, softening, _, _) = state;
        if (double.IsFinite(softening.Max.Width) || problem.Faces.Count == 1)
        {
            return state with { Best = best with { Bound = double.NegativeInfinity, Reason = StopReason.Diverged } };
        }

        var even = best with { Shares = Vec.Filled(problem.Faces.Count, 1.0 / problem.Faces.Count) };
        var width = Math.Max(problem.Magnitude(best), best.Value - problem.Faces.Excess(best.Values).Min());
        return state with { Softening = problem.SofteningAt(even, width, softening.KinkWidth, MostOdds) };
    }

    private static Softening Revised(ScalarisedProblem problem, Softening old, Saddle best, bool isSlow)
    {
        var factor = isSlow ? Narrowing : 1;
        var imbalance = best.Value - best.Shares.Dot(problem.Faces.Excess(best.Values));
        var width = double.IsFinite(old.Max.Width)
            ? Math.Max(factor * old.Max.Width, problem.Negligible(best, problem.Accuracy))
            : Math.Max(double.IsFinite(best.Gap) ? best.Gap : imbalance, FirstWidth * problem.Magnitudes(best).Max());
        var kinkWidth = Math.Max(factor * old.KinkWidth, LeastKinkWidth);
        return problem.SofteningAt(best, width, kinkWidth, MostOdds);
    }
}
