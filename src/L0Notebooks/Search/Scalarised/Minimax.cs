// Tseng and Bertsekas: the exponential method of multipliers.
namespace L0Notebooks;

/// <summary>One round of the method of multipliers.</summary>
/// <param name="Best">
/// The lowest point so far, with the latest multipliers and their bound, which holds for the whole region. It has a
/// reason once it is final.
/// </param>
/// <param name="X">The latest minimiser of a softened problem.</param>
/// <param name="Softening">The next softening.</param>
/// <param name="Gaps">For each round, how far the true value at its minimiser was from the softened one.</param>
/// <param name="Retries">The rounds that were taken again because Newton's method failed.</param>
internal sealed record MinimaxState(
    Saddle Best, double[] X, Softening Softening, ValueList<double> Gaps, int Retries = 0);

/// <summary>
/// The convex part of a scalarised problem. Each round minimises a softened maximum, which bounds the true one from
/// below, and revises the multipliers. The first round is a weighted sum, which is often all that is needed.
/// </summary>
internal static class Minimax
{
    private const int MostRounds = 60, MostRetries = 3;

    // A narrow maximum is hard to minimise, so it starts at least this share of the largest face wide.
    private const double FirstWidth = 0.01;

    // The widths of kinks, as shares of their own scales.
    private const double FirstKinkWidth = 0.1, LeastKinkWidth = 1e-7;

    // Widths are narrowed only after a round that has not cut the gap to this share.
    private const double FastEnough = 0.03;
    private const double Narrowing = 0.15;

    // Beyond these odds, a side of a kink has no weight that counts.
    private const double MostOdds = 30;

    // Odds that come from another problem are trusted only so far.
    private const double MostFirstOdds = 3;

    // A gap of this many times the one wanted is put down to rounding once it has stopped shrinking.
    private const double NearEnough = 100;

    // A minimum at the origin has no magnitude to measure by. At the last round, this share of the first gap is none.
    private const double Vanished = 1e-12;

    // Newton's method is this much more accurate than the gap.
    private const double NewtonShare = 0.01;

    /// <summary>The minimum over what a point has in use, unless its merit is shown not to beat a rival's.</summary>
    public static Saddle Refit(ScalarisedProblem problem, Saddle start, Scratch scratch, Saddle? rival = null)
    {
        var toBeat = rival is null ? double.PositiveInfinity : problem.ToBeat(rival);
        var cutoff = toBeat - problem.Aim.Price * start.Size;
        var region = problem.Frame.IsThinned
            ? problem.Region.Only(j => start.X[j] != 0)
            : problem.RegionOf(start.Units);
        return Solve(problem, new(region, problem.Accuracy, cutoff), start, scratch);
    }

    /// <summary>The last round's point. A start with no finite value is worth nothing.</summary>
    public static Saddle Solve(ScalarisedProblem problem, MinimaxGoal goal, Saddle start, Scratch scratch)
    {
        var projection = Projection.Of(problem.Frame, goal.Region, start.X, scratch);
        if (projection.IsImpossible)
        {
            return start with { Bound = double.PositiveInfinity, Reason = StopReason.ConditionMet };
        }

        var first = double.IsFinite(start.Value) ? start : problem.Near(start, projection.X ?? start.X, scratch);
        if (!double.IsFinite(first.Value))
        {
            return first with { Reason = StopReason.NonFinite };
        }

        var end = Run(problem, goal, first, scratch.Refits).Last();
        var mayBeAtAKink = problem.Oracle.MayHideKinks && end.Reason is StopReason.Stalled or StopReason.StepLimit;
        return mayBeAtAKink ? SubgradientRestarts.Polish(problem, goal.Region, end, scratch.Refits) : end;
    }

    /// <summary>The lowest point after each round. The last says why it is. The start's value must be finite.</summary>
    public static IEnumerable<Saddle> Run(ScalarisedProblem problem, MinimaxGoal goal, Saddle start, Scratch scratch) =>
        problem.HasCostlyHessian
            ? EagerMinimax.Run(problem, goal, start, scratch)
                .Then(last => last.Reason is null ? Rounds(problem, goal, last, scratch) : [])
            : Rounds(problem, goal, start, scratch);

    private static IEnumerable<Saddle> Rounds(
        ScalarisedProblem problem, MinimaxGoal goal, Saddle start, Scratch scratch)
    {
        var softening = problem.SofteningAt(start, double.PositiveInfinity, FirstKinkWidth, MostFirstOdds);
        var first = new MinimaxState(start with { Reason = null }, start.X, softening, Gaps: []);
        return Sequences.Unfold(first, at => Step(problem, goal, at, scratch), IsFinal).Select(state => state.Best);

        static bool IsFinal(MinimaxState state) => state.Best.Reason is not null;
    }

    /// <summary>Minimises one softened problem, and revises its multipliers and its width.</summary>
    public static MinimaxState Step(ScalarisedProblem problem, MinimaxGoal goal, MinimaxState state, Scratch scratch)
    {
        var softening = state.Softening;
        var tolerance = NewtonShare * goal.Accuracy;
        var end = Minimise(problem, goal, state, tolerance, scratch);
        if (end.Point.IsUnbounded)
        {
            return AfterDiverging(problem, state);
        }

        var hasFailed = end.Reason is StopReason.Stalled or StopReason.StepLimit;
        if (hasFailed && !problem.IsSmooth && state.Retries < MostRetries)
        {
            return Retrying(problem, state, problem.Near(state.Best, end.Point.X, scratch));
        }

        var revision = problem.Oracle.Revise(softening, end.Point.X, scratch);
        var at = problem.At(end.Point.X, scratch, softening.Max.Shares(revision.Values), revision.Odds);
        var softValue = end.Point.Value - softening.Max.Level;
        var bound = softValue - problem.Negligible(at, tolerance);
        var wanted = problem.Negligible(at, goal.Accuracy) + revision.Rounding;
        var lowest = at.Value <= state.Best.Value + wanted / 2 ? at : state.Best;
        var best = lowest with
        {
            Shares = at.Shares,
            Odds = at.Odds,
            Bound = end.Reason == StopReason.Stationary ? bound : double.NegativeInfinity,
        };
        ValueList<double> gaps = [.. state.Gaps, Math.Abs(at.Value - softValue)];
        var isSlow = gaps is [.., var before, var gap] && gap > FastEnough * before;
        var isOver = end.Reason == StopReason.NonFinite || IsClosed(problem, best, gaps, wanted);
        var reason = isOver ? end.Reason : GivingUp(problem, goal, best, gaps.Count);
        var next = Revised(problem, softening, best, isSlow);
        return state with { Best = best with { Reason = reason }, X = at.X, Softening = next, Gaps = gaps };
    }

    private static bool IsClosed(ScalarisedProblem problem, Saddle best, ValueList<double> gaps, double wanted)
    {
        var gap = gaps[^1];
        var isRounding = gaps.Count > 1 && gap >= gaps[^2] && gap <= NearEnough * wanted;
        var hasVanished = gaps.Count == MostRounds && gap + problem.Magnitude(best) <= Vanished * gaps[0];
        var isBounded = best.Value - best.Bound is >= 0 and var left && left <= wanted;
        return problem.IsSmooth || gap <= wanted || isBounded || isRounding || hasVanished;
    }

    private static StopReason? GivingUp(ScalarisedProblem problem, MinimaxGoal goal, Saddle best, int rounds)
    {
        if (problem.IsConvex && best.Bound >= goal.Cutoff)
        {
            return StopReason.ConditionMet;
        }

        return rounds < MostRounds ? null : StopReason.StepLimit;
    }

    private static NewtonState Minimise(
        ScalarisedProblem problem, MinimaxGoal goal, MinimaxState state, double tolerance, Scratch scratch)
    {
        var soft = goal.Softened(problem, state.Softening);
        var latest = soft.At(state.X, scratch);
        var lowest = soft.At(state.Best.X, scratch);
        var from = latest.Value <= lowest.Value ? latest : lowest;
        var end = Newton.Run(soft, goal.ForNewton(soft, from) with { Tolerance = tolerance }, from, scratch).Last();

        // Newton's method stands still where a slope is infinite or NaN.
        var isSound = end.Point.IsUnbounded || problem.Oracle.HasSlopes(end.Point.X, goal.Region.Movable, scratch);
        return isSound ? end : end with { Reason = StopReason.NonFinite };
    }

    // Far from its kinks a softened problem has no curvature to steer by. Wider and more even, it has some.
    private static MinimaxState Retrying(ScalarisedProblem problem, MinimaxState state, Saddle reached)
    {
        var (max, _, kinkWidth) = state.Softening;
        var best = reached.Value < state.Best.Value ? reached : state.Best;
        var width = double.IsFinite(max.Width) ? max.Width / Narrowing : SpreadAt(problem, best);
        var wider = problem.SofteningAt(best, width, kinkWidth / Narrowing, MostFirstOdds);
        return state with { Best = best, X = reached.X, Softening = wider, Retries = state.Retries + 1 };
    }

    // A width at which every face counts.
    private static double SpreadAt(ScalarisedProblem problem, Saddle at)
    {
        var spread = Math.Max(problem.Magnitudes(at).Max(), at.Value - problem.Faces.Excess(at.Values).Min());
        return spread > 0 ? spread : 1;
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
        var width = SpreadAt(problem, best);
        return state with { Softening = problem.SofteningAt(even, width, softening.KinkWidth, MostOdds) };
    }

    private static Softening Revised(ScalarisedProblem problem, Softening old, Saddle best, bool isSlow)
    {
        var factor = isSlow ? Narrowing : 1;
        var imbalance = problem.Faces.Imbalance(best.Values, best.Shares);
        var width = double.IsFinite(old.Max.Width)
            ? Math.Max(factor * old.Max.Width, problem.Negligible(best, problem.Accuracy))
            : Math.Max(double.IsFinite(best.Gap) ? best.Gap : imbalance, FirstWidth * problem.Magnitudes(best).Max());
        var kinkWidth = Math.Max(factor * old.KinkWidth, LeastKinkWidth);
        return problem.SofteningAt(best, width > 0 ? width : old.Max.Width, kinkWidth, MostOdds);
    }
}
