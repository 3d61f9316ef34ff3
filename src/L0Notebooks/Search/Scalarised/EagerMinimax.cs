namespace L0Notebooks;

/// <summary>One step of <see cref="EagerMinimax"/>.</summary>
/// <param name="Best">The lowest point so far, with the latest multipliers. It has a reason once it is final.</param>
/// <param name="X">The latest point.</param>
/// <param name="Softening">The next softening.</param>
/// <param name="Momentum">What passes hand on.</param>
internal sealed record EagerState(Saddle Best, double[] X, Softening Softening, Momentum Momentum)
{
    /// <summary>How far the true value was above the softened one when the multipliers were last revised.</summary>
    public double Gap { get; init; } = double.PositiveInfinity;

    public int Steps { get; init; }
}

/// <summary>
/// The method of multipliers where the Hessian is costly. It trusts the multipliers that it is given, and revises them
/// after single steps instead of whole minimisations. That need not converge, so it may end unfinished.
/// </summary>
internal static class EagerMinimax
{
    private const int MostSteps = 30;

    // A face that rises to the top with no multiplier is felt too late, so each starts with at least this.
    private const double FirstShare = 0.002;

    // A face with a smaller multiplier would take as long to model as any other, and change the step little.
    private const double FlatWeight = 0.003;

    // As a share of the magnitude. Under this width, the multipliers follow the errors of single steps.
    private const double UsualWidth = 0.008;

    // So they do after a step that promised more than this share of the width, and then they are left as they were.
    private const double LongStep = 0.3;

    // Widths are narrowed by this factor down to the usual one. They pass it only if the gap does not fall to the slow
    // share, and is so many times what a step promises.
    private const double Narrowing = 0.25, SlowFall = 0.6, Promises = 10;

    // The share of what a step promised that is taken to be left for the next ones.
    private const double ShareLeft = 0.5;

    // The passes of the first step, those that each next step adds, and the most.
    private const int FirstPasses = 30, MorePasses = 15, MostPasses = 90;

    /// <summary>The lowest point after each step. The last has a reason only if the gap has closed.</summary>
    public static IEnumerable<Saddle> Run(ScalarisedProblem problem, MinimaxGoal goal, Saddle start, Scratch scratch)
    {
        var guess = start with { Shares = [.. start.Shares.Select(share => Math.Max(share, FirstShare))] };
        var imbalance = problem.Faces.Imbalance(start.Values, start.Shares);
        var softening = SofteningAt(problem, guess, Math.Max(imbalance, UsualWidthAt(problem, start)));
        var momentum = Momentum.None(problem.Frame.Dimension) with { Passes = FirstPasses };
        var first = new EagerState(start with { Reason = null }, start.X, softening, momentum);
        return Sequences.Unfold(first, at => Step(problem, goal, at, scratch), IsLast).Select(state => state.Best);

        static bool IsLast(EagerState state) => state.Best.Reason is not null || state.Steps == MostSteps;
    }

    /// <summary>The softening of the usual width about a point's multipliers.</summary>
    public static Softening SofteningAt(ScalarisedProblem problem, Saddle at) =>
        SofteningAt(problem, at, UsualWidthAt(problem, at));

    private static EagerState Step(ScalarisedProblem problem, MinimaxGoal goal, EagerState state, Scratch scratch)
    {
        var max = state.Softening.Max;
        var (point, promised, momentum) = Advance(goal.Softened(problem, state.Softening), goal, state, scratch);
        var reached = problem.Near(state.Best, point.X, scratch);
        var gap = reached.Value - (point.Value - max.Level);
        var wanted = problem.Negligible(reached, goal.Accuracy);
        var isClosed = gap + ShareLeft * promised <= wanted;
        var lowest = reached.Value <= state.Best.Value ? reached : state.Best;
        var shares = max.Shares(reached.Values);
        var best = lowest with { Shares = shares, Reason = isClosed ? StopReason.Stationary : null };
        var longer = momentum with { Passes = Math.Min(MostPasses, momentum.Passes + MorePasses) };
        var moved = state with { Best = best, X = point.X, Momentum = longer, Steps = state.Steps + 1 };
        if (promised > LongStep * max.Width)
        {
            return moved;
        }

        var isStuck = gap > SlowFall * state.Gap && gap > Math.Max(Promises * promised, wanted);
        var least = isStuck ? problem.Negligible(reached, problem.Accuracy) : UsualWidthAt(problem, reached);
        var width = Math.Max(Narrowing * max.Width, Math.Min(max.Width, least));
        return moved with { Softening = SofteningAt(problem, best, width), Gap = gap };
    }

    // Passes pay where the support may grow large. A tableau gives the better multipliers.
    private static InexactStep Advance(SearchProblem soft, MinimaxGoal goal, EagerState state, Scratch scratch)
    {
        var from = soft.At(state.X, scratch);
        var mayBeInexact = goal.Region.Movable.Length > soft.Tuning.PartsAbove && InexactNewton.Pays(soft, from);
        if (mayBeInexact && InexactNewton.Advance(soft, from, state.Momentum, state.Steps, scratch) is { } step)
        {
            return step;
        }

        var next = Newton.Step(soft, new(goal.ForNewton(soft, from) with { MayBeInexact = false }, from), scratch);
        return new(next.Point, next.Promised, Momentum.None(soft.Dimension) with { Passes = state.Momentum.Passes });
    }

    private static double UsualWidthAt(ScalarisedProblem problem, Saddle at) => UsualWidth * problem.Magnitude(at);

    private static Softening SofteningAt(ScalarisedProblem problem, Saddle at, double width) =>
        problem.SofteningAt(at, width, kinkWidth: 1, mostOdds: 0) with { FlatWeight = FlatWeight };
}
