using System.Collections.Immutable;

namespace L0Notebooks;

/// <summary>One state of the search for the best point of each size.</summary>
internal sealed record PathState(BestBySize Best, Memory Memory)
{
    /// <summary>The legs still to do, the next on top.</summary>
    public ImmutableStack<Leg> Agenda { get; init; } = [];

    /// <summary>The largest size whose point is final.</summary>
    public int Settled { get; init; }

    /// <summary>The walks done. The same one is not done twice.</summary>
    public ImmutableHashSet<(Point From, int To)> Walked { get; init; } = [];

    /// <summary>Where the whole matrix was last read for candidates.</summary>
    public (int Size, double Value) Scouted { get; init; } = (0, double.PositiveInfinity);

    /// <summary>The supports that local search has taken a step from, each with its limit on the size.</summary>
    public ImmutableHashSet<(int Size, ValueList<int> Support)> Refined { get; init; } = [];

    public bool IsDone => Agenda.IsEmpty;

    /// <summary>The state with some legs to be done next, in the order given.</summary>
    public PathState Doing(IEnumerable<Leg> legs) =>
        this with { Agenda = legs.Reverse().Aggregate(Agenda, (agenda, leg) => agenda.Push(leg)) };

    public PathState Offered(Point point, SearchProblem problem) => this with { Best = Best.With(point, problem) };
}

/// <summary>Reads a path's states as results.</summary>
internal static class PathResults
{
    /// <summary>Each size from 0 with its point, as soon as that is final. Sizes above the top repeat it.</summary>
    public static IEnumerable<(int Size, Point Point, bool IsUnbounded)> Settled(
        this IEnumerable<PathState> path, int maxSize)
    {
        var size = 0;
        foreach (var state in path)
        {
            var best = state.Best;
            var last = state.Settled == best.Top ? maxSize : state.Settled;
            for (; size <= last; size++)
            {
                yield return (size, best[Math.Min(size, best.Top)], size >= best.UnboundedFrom);
            }
        }
    }
}
