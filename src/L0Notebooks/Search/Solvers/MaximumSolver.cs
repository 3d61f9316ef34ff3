namespace L0Notebooks;

/// <summary>
/// Minimises a maximum of objectives. The inner solver chooses moves on a smooth surrogate at the latest multipliers,
/// which travel in the memory. <see cref="Minimax"/> refits what they lead to, and revises them.
/// </summary>
internal sealed record MaximumSolver(Solver Inner, ScalarisedProblem Maximum) : Wrapper(Inner)
{
    // A point is refitted when its true value is above the softened one by this share of the magnitude.
    private const double MostImbalance = 0.02;

    // An objective with a smaller multiplier is left out of the weighted sum, and so of its models.
    private const double LeastShare = 1e-4;

    // Drops cost more than a weighted sum foretells, and a refit that fails is wasted. So a stride aims at this share
    // of the room under the ceiling, unless nothing fits in that.
    private const double Caution = 0.75;

    // While models are cheap, refits take most of the time, so annealing can run this many times longer.
    private const double Effort = 2.5;

    // Far from the minimum the multipliers are a guess, so Newton's method need not be more accurate than this.
    private const double RoughTolerance = 1e-2, EagerTolerance = 0.2;

    // On a support, a refit need only tell one size from the next.
    private const double RefitAccuracy = 1e-4;

    // Drops are chosen with curvatures that may be this far off, or every revision would rebuild the Gram matrix.
    private const double Staleness = 0.1;

    public override SearchProblem Problem => Maximum.Frame;

    private ScalarisedProblem OnASupport => Maximum.SearchWidth is null ? Within(RefitAccuracy) : Maximum;

    public override Solver With(Func<SearchProblem, SearchProblem> change) =>
        this with { Maximum = Maximum with { Frame = change(Problem) } };

    public override Point At(double[] x, Scratch scratch) => new(x, Maximum.At(x, scratch).Value);

    public override SearchProblem Near(Progress at, Scratch scratch)
    {
        var saddle = SaddleOf(at, scratch);
        return Rebalancing.Softened(Maximum, saddle, WidthAt(saddle));
    }

    // Long steps on a weighted sum leave the objectives apart, and a refit must bring them together again. On a
    // softened maximum they stay together, and their multipliers are revised for nothing.
    public override Surrogate Softened(Progress at, Scratch scratch)
    {
        var before = SaddleOf(at, scratch);
        var softening = Maximum.HasCostlyHessian ? EagerMinimax.SofteningAt(Maximum, before) : null;
        var soft = softening is null ? Near(at, scratch) : Maximum.Softened(softening with { Staleness = Staleness });
        return new(soft, proposed =>
        {
            var reached = Maximum.Near(before, proposed.Point.X, scratch);
            return Moved(proposed, reached with { Shares = softening?.Max.Shares(reached.Values) ?? reached.Shares });
        });
    }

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
        var rough = Inner.With(_ => sum)
            .Minimise(On(sum, start, scratch), goal with { Tolerance = tolerance }, scratch)
            .Select(iterate => start with { Point = At(iterate.Point.X, scratch) });
        var accurate = Within(goal.Tolerance);
        return (isGuess ? rough : [start]).Then(at => Minimax
            .Run(accurate, new(accurate.Region, accurate.Accuracy), SaddleOf(at, scratch), scratch)
            .Select(saddle => Moved(at, saddle)));
    }

    public override IEnumerable<Progress> Refit(Progress start, Scratch scratch) =>
        Sequences.Defer<Progress>(() => [Judge(start with { Phase = Phase.Fitting, Reason = null }, scratch)]);

    public override Progress Round(Progress at, Scratch scratch)
    {
        if (Problem.Region.Contains(at.Point.X))
        {
            return at;
        }

        var soft = Near(at, scratch);
        return Judge(Inner.With(_ => soft).Round(On(soft, at, scratch), scratch), scratch);
    }

    public override Visit<T> Visit<T>(Progress at, Aim aim, T first, Mover<T> mover, Scratch scratch)
    {
        var soft = Near(at, scratch);
        return Inner.With(_ => soft).Visit(On(soft, at, scratch), aim, first, mover, scratch);
    }

    // A softened kink lies under the true one wherever the point goes, so the ceiling is lowered by that shortfall.
    public override Drops Drop(Progress at, Stride stride, Scratch scratch)
    {
        var (soft, evaluate) = Softened(at, scratch);
        var start = On(soft, at, scratch);
        var shortfall = Maximum.Oracle.Kinks > 0 ? at.Point.Value - start.Point.Value : 0;
        var room = stride.Ceiling - shortfall - start.Point.Value;
        var cautious = DropWithin(Caution * room);
        var drops = cautious.IsStuck && double.IsFinite(room) ? DropWithin(room) : cautious;
        var stayed = drops with { At = drops.At with { Point = at.Point } };
        var size = Problem.Size(at.Point);
        if (Problem.Size(drops.At.Point) >= size)
        {
            return stayed;
        }

        var proposed = evaluate(drops.At);
        var imbalance = proposed.Point.Value - shortfall - drops.At.Point.Value;
        var isBalanced = imbalance <= MostImbalance * Maximum.Magnitude(SaddleOf(proposed, scratch));
        var judged = isBalanced && stride.Allows(proposed.Point) ? proposed : Judge(proposed, scratch);
        var count = Problem.Units(at.Point.X).Length - Problem.Units(judged.Point.X).Length;
        return stride.Allows(judged.Point)
            ? drops with { At = judged }
            : new(stayed.At, 1 - Problem.Size(judged.Point) / size, count, FellShort: true);

        Drops DropWithin(double rise) =>
            Inner.With(_ => soft).Drop(start, stride with { Ceiling = start.Point.Value + rise }, scratch);
    }

    // The last stride may not have been refitted, and the answer must be.
    public override IEnumerable<Progress> Shrink(Progress start, Stride stride, Scratch scratch) =>
        base.Shrink(start, stride, scratch)
            .Prepend(start)
            .Then(last => Problem.Size(last.Point) < Problem.Size(start.Point) ? [Judge(last, scratch)] : [])
            .Skip(1);

    public override IEnumerable<Progress> Run(Strategy strategy, Progress start, Aim aim, Scratch scratch)
    {
        var first = new Standing(SaddleOf(start, scratch) with { Reason = StopReason.Stationary }, start.Memory);
        var isLarge = Problem.Region.InUse(start.Point.X).Length > Problem.Tuning.CostlyModelAbove;
        var effort = (Maximum.HasCostlyHessian && isLarge ? 1 : Effort) * Problem.Effort / Maximum.Expense;
        var aimed = OnASupport with { Aim = aim, Frame = Problem with { Effort = effort } };
        var attempts = Maximum.SearchWidth is null ? 1 : int.MaxValue;
        return Rebalancing.Run(Inner, aimed, first, strategy, scratch, attempts, WidthAt(first.Best))
            .Select(at => Moved(new(start.Point, at.Memory, Phase.Refining), at.Best));
    }

    private static Progress On(SearchProblem soft, Progress at, Scratch scratch) =>
        at with { Point = soft.At(at.Point.X, scratch) };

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

    private ScalarisedProblem Within(double gap) => Maximum with { Accuracy = Math.Max(Maximum.Accuracy, gap) };

    private double WidthAt(Saddle at) => Maximum.SearchWidth * Maximum.Magnitude(at) ?? double.PositiveInfinity;
}
