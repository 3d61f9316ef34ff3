namespace L0Notebooks;

/// <summary>The kinds of work that a search goes through.</summary>
internal enum Phase
{
    /// <summary>Minimising with the support held, or with no sparsity.</summary>
    Fitting,

    /// <summary>Dropping greedily.</summary>
    Shrinking,

    /// <summary>Looking for something better than the greedy answer.</summary>
    Refining,
}

/// <summary>Where a search stands: what one strategy hands to the next.</summary>
/// <param name="Point">The strategy's answer so far.</param>
/// <param name="Memory">All else that the next step depends on.</param>
/// <param name="Phase">The work that led here.</param>
/// <param name="Reason">Why the work ended here, where that is anything but its being done.</param>
internal sealed record Progress(Point Point, Memory Memory, Phase Phase = Phase.Fitting, StopReason? Reason = null)
{
    /// <summary>The start of a search, with nothing remembered.</summary>
    public static Progress At(SearchProblem problem, Point start) => new(start, Memory.Fresh(problem));

    /// <summary>This progress moved to an iterate of Newton's method.</summary>
    public Progress After(NewtonState state) =>
        new(state.Point, Memory, Phase.Fitting, state.Reason == StopReason.Stationary ? null : state.Reason);
}
