namespace L0Notebooks;

/// <summary>
/// The stages of thinning for a maximum of objectives. Moves are chosen on a smooth stand-in at the latest
/// multipliers, which travel in the memory. <see cref="Minimax"/> refits what they lead to, and revises them.
/// </summary>
internal sealed record MinimaxSolver(ScalarisedProblem Maximum) : Solver(Maximum.Frame)
{
    // A point is refitted when its true value is above the softened one by this share of the magnitude.
    private const double MostImbalance = 0.02;

    // An objective with a smaller multiplier is left out of the weighted sum, and so of its models.
    private const double LeastShare = 1e-4;

    // Drops cost more than a weighted sum foretells, and a refit that fails is wasted. So a stride aims at this share
    // of the room under the ceiling, unless nothing fits in that.
    private const double Caution = 0.75;

    // Up to this size refits take most of the time, so annealing can run this many times longer at little cost.
    private const int SmallSize = 600;
    private const double Effort = 2.5;

    // Far from the minimum the multipliers are a guess, so Newton's method need not be more accurate than this.
    private const double RoughTolerance = 1e-2, EagerTolerance = 0.2;

    // On a support, a refit need only tell one size from the next.
    private const double RefitAccuracy = 1e-4;

    // Drops are chosen with curvatures that may be this far off, or every revision would rebuild the Gram matrix.
    private const double Staleness = 0.1;

    private ScalarisedProblem OnASupport => Maximum with { Accuracy = Math.Max(Maximum.Accuracy, RefitAccuracy) };

    public override Point At(double[] x, Scratch scratch) => new(x, Maximum.At(x, scratch).Value);

    public override SearchProblem Near(Progress at, Scratch scratch) =>
        Rebalancing.Softened(Maximum, SaddleOf(at, scratch));

    public override Progress Judge(Progress proposed, Scratch scratch)
    {
        var start = SaddleOf(proposed, scratch);
        var end = Minimax.Refit(OnASupport, start, scratch);
        var lower = end.Value <= start.Value ? end : end with { X = start.X, Value = start.Value };
        return Moved(proposed, lower);
    }

    // A round of the method of multipliers is long, so the steps on the first weighted sum are given out one by one.
    public override IEnumerable<Progress> Minimise(Progress start, NewtonGoal goal, Scratch scratch)
    {
        var sum = Near(start, scratch);
        var isGuess = start.Memory.Multipliers is null;
        var tolerance = Maximum.HasCostlyHessian ? EagerTolerance : RoughTolerance;
        var rough = Newton.Run(sum, goal with { Tolerance = tolerance }, sum.At(start.Point.X, scratch), scratch)
            .Select(iterate => start with { Point = At(iterate.Point.X, scratch) });
        return (isGuess ? rough : [start]).Then(at => Minimax
            .Run(Maximum, new(Maximum.Region, Maximum.Accuracy), SaddleOf(at, scratch), scratch)
            .Select(saddle => Moved(at, saddle)));
    }

    public override IEnumerable<Progress> Refit(Progress start, Scratch scratch) =>
        Sequences.Defer<Progress>(() => [Judge(start with { Phase = Phase.Fitting, Reason = null }, scratch)]);

    public override Progress Round(Progress at, Scratch scratch)
    {
        var soft = Near(at, scratch);
        var rounded = Floors.Round(soft, soft.At(at.Point.X, scratch), scratch);
        return rounded.X == at.Point.X ? at : Judge(at with { Point = rounded }, scratch);
    }

    // The last stride may not have been refitted, and the answer must be.
    public override IEnumerable<Progress> Shrink(Progress start, double leastSize, double ceiling, Scratch scratch) =>
        Shrinking
            .Unfold(Problem, new(start, leastSize, ceiling), state => ShrinkStep(state, scratch))
            .Prepend(start)
            .Then(last => last.Point == start.Point ? [] : [Judge(last, scratch)])
            .Skip(1);

    public override IEnumerable<Progress> Run(Strategy strategy, Progress start, Aim aim, Scratch scratch)
    {
        var first = new Standing(SaddleOf(start, scratch) with { Reason = StopReason.Stationary }, start.Memory);
        var areModelsDear = Maximum.HasCostlyHessian && Problem.Region.InUse(start.Point.X).Length > SmallSize;
        var affordable = Problem with { Effort = (areModelsDear ? 1 : Effort) * Problem.Effort / Maximum.Expense };
        var aimed = OnASupport with { Aim = aim, Frame = affordable };
        return Rebalancing.Run(aimed, first, strategy, scratch, mostAttempts: 1)
            .Select(at => Moved(new(start.Point, at.Memory, Phase.Refining), at.Best));
    }

    private static Progress Moved(Progress at, Saddle to) => at with
    {
        Point = new(to.X, to.Value),
        Memory = at.Memory with { Multipliers = new(to.Shares, to.Odds) },
        Reason = to.Reason == StopReason.StepLimit ? to.Reason : at.Reason,
    };

    private Saddle SaddleOf(Progress at, Scratch scratch)
    {
        var saddle = Maximum.At(at.Point.X, scratch, at.Memory.Multipliers?.Shares, at.Memory.Multipliers?.Odds);
        Vec shares = [.. saddle.Shares.Select(share => share < LeastShare ? 0 : share)];
        return saddle with { Shares = 1 / shares.Sum() * shares };
    }

    // Drops that are chosen on a weighted sum leave the objectives apart, and a refit must bring them together again.
    // On a softened maximum they stay together, and their multipliers are revised for nothing.
    private Softening? Balancing(Saddle at) =>
        Maximum.HasCostlyHessian ? EagerMinimax.SofteningAt(Maximum, at) with { Staleness = Staleness } : null;

    // A softened kink lies under the true one wherever the point goes, so the ceiling is lowered by that shortfall.
    private ShrinkState ShrinkStep(ShrinkState state, Scratch scratch)
    {
        var at = state.At;
        var before = SaddleOf(at, scratch);
        var balancing = Balancing(before);
        var soft = balancing is null ? Near(at, scratch) : Maximum.Softened(balancing);
        var start = soft.At(at.Point.X, scratch);
        var shortfall = Maximum.Oracle.Kinks > 0 ? at.Point.Value - start.Value : 0;
        var room = state.Ceiling - shortfall - start.Value;
        var cautious = StepWithin(Caution * room);
        var next = cautious.IsStuck && double.IsFinite(room) ? StepWithin(room) : cautious;
        var stayed = next with { At = next.At with { Point = at.Point } };
        if (next.At.Point == start)
        {
            return stayed;
        }

        var reached = Maximum.Near(before, next.At.Point.X, scratch);
        var shares = balancing?.Max.Shares(reached.Values) ?? reached.Shares;
        var proposed = Moved(next.At, reached with { Shares = shares });
        var imbalance = proposed.Point.Value - shortfall - next.At.Point.Value;
        var isBalanced = imbalance <= MostImbalance * Maximum.Magnitude(reached);
        var judged = isBalanced && proposed.Point.Value <= state.Ceiling ? proposed : Judge(proposed, scratch);
        if (judged.Point.Value <= state.Ceiling)
        {
            return next with { At = judged };
        }

        var after = SaddleOf(judged, scratch);
        return stayed.Shortened(1 - after.Size / before.Size, drops: before.Units.Count - after.Units.Count);

        ShrinkState StepWithin(double rise)
        {
            var lowered = state with { At = at with { Point = start }, Ceiling = start.Value + rise };
            return Shrinking.Step(soft, lowered, scratch) with { Ceiling = state.Ceiling };
        }
    }
}
