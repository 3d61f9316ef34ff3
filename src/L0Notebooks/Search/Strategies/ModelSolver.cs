namespace L0Notebooks;

/// <summary>The innermost solver: a smooth objective, and one quadratic model at a time.</summary>
internal sealed record ModelSolver(SearchProblem Smooth) : Solver
{
    // As shares of the size. Under a ceiling only the end matters, and on a large support the longer does as well.
    private const double UsualStride = 0.1, LongStride = 0.16;

    // The moves that a curved objective is asked about when its model's favourite fails.
    private const int RunnersUp = 8;

    public override SearchProblem Problem => Smooth;

    public override Solver With(Func<SearchProblem, SearchProblem> change) => new ModelSolver(change(Smooth));

    public override Point At(double[] x, Scratch scratch) => Smooth.At(x, scratch);

    public override SearchProblem Near(Progress at, Scratch scratch) => Smooth;

    public override Surrogate Softened(Progress at, Scratch scratch) => new(Smooth, reached => reached);

    public override Progress Judge(Progress proposed, Scratch scratch) => proposed;

    public override IEnumerable<Progress> Minimise(Progress start, NewtonGoal goal, Scratch scratch) =>
        Newton.Run(Smooth, goal, start.Point, scratch).Select(start.After);

    public override IEnumerable<Progress> Refit(Progress start, Scratch scratch) =>
        Newton.Refits(Smooth, start.Point, NewtonGoal.ForAnAnswer, scratch).Select(start.After);

    // Rounding may leave the constraints or the objective's domain, and the origin does not.
    public override Progress Round(Progress at, Scratch scratch)
    {
        var rounded = Floors.Round(Smooth, at.Point, scratch);
        var isLost = double.IsPositiveInfinity(rounded.Value);
        return at with { Point = isLost ? Newton.Refit(Smooth, Smooth.Start(scratch), scratch) : rounded };
    }

    public override IEnumerable<Progress> Run(Strategy strategy, Progress start, Aim aim, Scratch scratch) =>
        strategy(this, start, aim, scratch);

    public override Visit<T> Visit<T>(Progress at, Aim aim, T first, Mover<T> mover, Scratch scratch)
    {
        var moves = Moves.At(Smooth, at.Point, at.Memory, scratch);
        var home = moves.Model.Snapshot();
        var result = mover(first, moves, aim);
        return new(result, moves.Memory, moves.Current(aim), moves.Best, moves.Margin())
        {
            Neighbours = Sequences.Defer(() =>
            {
                moves.Model.Adopt(home);
                return moves.Neighbours(aim, RunnersUp);
            }),
        };
    }

    public override Drops Drop(Progress at, Stride stride, Scratch scratch)
    {
        var size = Smooth.Size(at.Point);
        var isLong = double.IsFinite(stride.Ceiling) && !Smooth.CountsGroups && size > Smooth.Tuning.LongStridesAbove;
        var moves = Moves.At(Smooth, at.Point, at.Memory, scratch);
        var count = moves.DropTo(stride.SizeAfter(size, isLong ? LongStride : UsualStride), stride.Ceiling);
        var dropped = size - moves.Size;
        var memory = moves.Memory;
        var next = dropped > 0 ? moves.Current(default).Judge(Smooth, scratch) : at.Point;
        var isKept = stride.Allows(next) && Smooth.Size(next) < size;
        return new(new(isKept ? next : at.Point, memory), dropped / size, count, FellShort: !isKept);
    }
}
