using System.Collections.Immutable;

namespace L0Notebooks.Proton;

/// <summary>How far the search for free spots has come.</summary>
/// <param name="Lattice">The recomputed plan that the request gets on the lattice, if it gets one.</param>
/// <param name="StandBy">As fitted, the best plan that is known to hold when it is recomputed.</param>
internal sealed record FreeState(Plan? Lattice, Plan? StandBy)
{
    /// <summary>The answers so far, the latest last, each with the state that it came from.</summary>
    public ImmutableList<(Plan Plan, AtomState State)> Answers { get; init; } = [];

    /// <summary>For a dynamic arc, the state that its optimum came from.</summary>
    public AtomState? AtOptimum { get; init; }

    /// <summary>The plans to fall back on, the latest last.</summary>
    public IEnumerable<Plan> Reserves => Answers.Select(answer => answer.Plan).Prepend(StandBy).OfType<Plan>();

    /// <summary>The state that an answer came from. The lattice's plan has none.</summary>
    public AtomState? StateOf(Plan plan) => Answers.FindLast(answer => ReferenceEquals(answer.Plan, plan)).State;
}
