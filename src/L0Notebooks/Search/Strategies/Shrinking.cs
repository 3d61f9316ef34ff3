namespace L0Notebooks;

/// <summary>One state of backward elimination.</summary>
/// <param name="At">The smallest point so far.</param>
/// <param name="LeastSize">The size at which it ends.</param>
/// <param name="Ceiling">The value that no point may pass.</param>
/// <param name="IsStuck">Whether nothing more can be dropped under the ceiling.</param>
internal sealed record ShrinkState(Progress At, double LeastSize, double Ceiling, bool IsStuck = false)
{
    private const double ShortestStride = 1e-6;

    // A little over two, so that a halved stride always drops less than before.
    private const double Halving = 2.01;

    /// <summary>The greatest share of the size that may be dropped before the objective is consulted.</summary>
    public double LongestStride { get; init; } = 1;

    /// <summary>On a large support, what the drops would cost as last seen, ascending.</summary>
    public double[]? DropCosts { get; init; }

    /// <summary>The state after so many drops, of a share of the size, that the objective did not bear out.</summary>
    public ShrinkState Shortened(double share, int drops)
    {
        // Where units differ in size, the last drop can overshoot a stride by so much that half of it is no less.
        var shorter = share / Halving < LongestStride ? share / Halving : LongestStride / Halving;
        var canShorten = drops > 1 && LongestStride > ShortestStride;
        return canShorten ? this with { LongestStride = shorter, DropCosts = null } : this with { IsStuck = true };
    }
}

/// <summary>Backward elimination with exchanges.</summary>
internal static class Shrinking
{
    // Above this size models are dear. Under a ceiling only the end matters, and longer strides do as well there.
    private const int LargeSize = 700;
    private const double Stride = 0.1, LongStride = 0.16;

    /// <summary>Ever smaller points, down to a size or until the value would pass a ceiling.</summary>
    public static IEnumerable<Progress> Run(
        SearchProblem problem, Progress start, double leastSize, double ceiling, Scratch scratch) =>
        Unfold(problem, new(start, leastSize, ceiling), state => Step(problem, state, scratch));

    /// <summary>The same with another step.</summary>
    public static IEnumerable<Progress> Unfold(
        SearchProblem problem, ShrinkState start, Func<ShrinkState, ShrinkState> step)
    {
        return Sequences.Unfold(start, step, IsDone).Select(state => state.At);

        bool IsDone(ShrinkState state) =>
            state.IsStuck || state.At.Point.IsUnbounded || problem.Size(state.At.Point) <= state.LeastSize;
    }

    /// <summary>Drops a stride on one model, and keeps the result if the objective bears it out.</summary>
    public static ShrinkState Step(SearchProblem problem, ShrinkState state, Scratch scratch)
    {
        var point = state.At.Point;
        if (PartSearch.IsNeeded(problem, point))
        {
            return ShrinkingInParts.Step(problem, state, scratch);
        }

        var size = problem.Size(point);
        var moves = Moves.At(problem, point, state.At.Memory, scratch);
        var isHurried = double.IsFinite(state.Ceiling) && !problem.CountsGroups && size > LargeSize;
        var stride = Math.Min(isHurried ? LongStride : Stride, state.LongestStride);
        var drops = DropTo(moves, Math.Max(state.LeastSize, size * (1 - stride)), state.Ceiling);
        var dropped = size - moves.Size;
        var stayed = new Progress(point, moves.Memory, Phase.Shrinking);
        var next = dropped > 0 ? moves.Current(default).Judge(problem, scratch) : point;
        if (next.Value <= state.Ceiling && problem.Size(next) < size)
        {
            return state with { At = stayed with { Point = next } };
        }

        // The model promised too much; a shorter stride stays where it is accurate.
        return (state with { At = stayed }).Shortened(dropped / size, drops);
    }

    // Exchanges make room under the ceiling for more drops. Returns the number of drops.
    private static int DropTo(Moves moves, double size, double ceiling)
    {
        var drops = 0;
        while (true)
        {
            var before = drops;
            while (moves.Size > size && moves.TryDrop(ceiling))
            {
                drops++;
            }

            moves.Polish(Aim.AtMost(moves.Size), moves.PassesBetweenDrops);
            if (drops == before || moves.Size <= size)
            {
                return drops;
            }
        }
    }
}
