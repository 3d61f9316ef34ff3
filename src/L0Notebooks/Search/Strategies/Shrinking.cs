namespace L0Notebooks;

/// <summary>How far a step of backward elimination may go.</summary>
/// <param name="LeastSize">The size at which it ends.</param>
/// <param name="Ceiling">The value that no point may pass.</param>
/// <param name="Longest">The greatest share of the size to drop before the objective is consulted.</param>
internal sealed record Stride(double LeastSize, double Ceiling = double.PositiveInfinity, double Longest = 1)
{
    /// <summary>Less than any real difference between two sizes.</summary>
    public const double Sliver = 1e-6;

    /// <summary>What each drop would cost as last seen, ascending, if a solver has told.</summary>
    public double[]? DropCosts { get; init; }

    public double SizeAfter(double size, double share) => Math.Max(LeastSize, size * (1 - Math.Min(share, Longest)));

    public bool Allows(Point point) => point.Value <= Ceiling && point.Value < double.PositiveInfinity;
}

/// <summary>What a stride has led to.</summary>
/// <param name="At">A point under the ceiling: a smaller one, or else the one that it started from.</param>
/// <param name="Share">The share of the size that was tried.</param>
/// <param name="Count">The drops that this took. With one or none, no shorter stride would do better.</param>
/// <param name="FellShort">Whether the objective did not bear them out.</param>
/// <param name="Costs">What each further drop would cost, if the next stride can use that.</param>
internal sealed record Drops(Progress At, double Share, int Count, bool FellShort, double[]? Costs = null)
{
    public bool IsStuck => FellShort && Count <= 1;
}

/// <summary>How persistently a solver shrinks. The defaults suit trials that cost one model.</summary>
/// <param name="ShortestStride">A stride that fails is halved only if it is longer than this.</param>
/// <param name="StrideAfterAnnealing">The longest stride into the room that annealing has made.</param>
/// <param name="AnnealsEachSize">Whether a small size that fails gets a search of its own.</param>
internal sealed record Pace(double ShortestStride = 1e-6, double StrideAfterAnnealing = 1, bool AnnealsEachSize = true);

/// <summary>One state of backward elimination: the smallest point so far, and whether no more can be dropped.</summary>
internal sealed record ShrinkState(Progress At, Stride Stride, bool IsStuck = false)
{
    // A little over two, so that a halved stride always drops less than before.
    private const double Halving = 2.01;

    /// <summary>The state after drops that the objective did not bear out.</summary>
    public ShrinkState Shortened(Drops drops, Pace pace)
    {
        // Where units differ in size, the last drop can overshoot a stride by so much that half of it is no less.
        var tooLong = drops.Share / Halving < Stride.Longest ? drops.Share : Stride.Longest;
        var shorter = Stride with { Longest = tooLong / Halving, DropCosts = null };
        return new(At, shorter, drops.IsStuck || tooLong <= pace.ShortestStride);
    }
}

/// <summary>Backward elimination with exchanges.</summary>
internal static class Shrinking
{
    /// <summary>The smallest point after each stride.</summary>
    public static IEnumerable<Progress> Run(Solver solver, Progress start, Stride stride, Scratch scratch)
    {
        return Sequences.Unfold(new ShrinkState(start, stride), state => Step(solver, state, scratch), IsDone)
            .Select(state => state.At);

        bool IsDone(ShrinkState state) =>
            state.IsStuck || state.At.Point.IsUnbounded || solver.Problem.Size(state.At.Point) <= stride.LeastSize;
    }

    /// <summary>Takes a stride. If the models promised too much, a shorter one stays where they are accurate.</summary>
    public static ShrinkState Step(Solver solver, ShrinkState state, Scratch scratch)
    {
        var drops = solver.Drop(state.At, state.Stride, scratch);
        var at = drops.At with { Phase = Phase.Shrinking };
        var next = new ShrinkState(at, state.Stride with { DropCosts = drops.Costs });
        return drops.FellShort ? next.Shortened(drops, solver.Pace) : next;
    }
}
