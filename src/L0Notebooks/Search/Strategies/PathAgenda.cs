using System.Collections.Immutable;

namespace L0Notebooks;

/// <summary>One item on the agenda of a path. Each is one step.</summary>
internal abstract record Leg
{
    /// <summary>Builds a model at one size's best point, and takes it through a few neighbouring sizes.</summary>
    public sealed record Walk(int From, int To, bool Anneals = false) : Leg;

    /// <summary>Selects backward and forward among the variables that any size has wanted.</summary>
    public sealed record Recombine(int Top, int Bottom) : Leg;

    /// <summary>Asks the objective what a model's proposal for a size is worth.</summary>
    public sealed record Judge(int Size, Proposal Proposal) : Leg;

    /// <summary>Takes a step of local search from a point.</summary>
    public sealed record Refine(int Size, Point Point) : Leg
    {
        /// <inheritdoc cref="LocalSearchState.Visited"/>
        public ImmutableList<ValueList<int>> Visited { get; init; } = [];
    }

    /// <summary>Divides the work between two lanes, each with an agenda of its own.</summary>
    public sealed record Fork(Leg[] Upper, Leg[] Lower) : Leg;

    /// <summary>Advances two lanes side by side, and joins them once both are done.</summary>
    public sealed record Lanes(PathState Upper, PathState Lower) : Leg;

    /// <summary>Declares the sizes up to this one final.</summary>
    public sealed record Settle(int Size) : Leg;
}

/// <summary>The order in which a path passes up and down through the sizes.</summary>
internal static class PathAgenda
{
    /// <summary>The sizes that one model serves, which saves passes over the matrix.</summary>
    public const int Block = 5;

    private const int FirstReach = 32;

    /// <summary>Passes of doubling reach. A size is final once they have run well past it.</summary>
    public static IEnumerable<Leg> Of(SearchProblem problem, int top)
    {
        var settled = 0;
        var reached = 0;
        while (settled < top)
        {
            var doubled = Math.Max(FirstReach, 2 * reached);
            var reach = top <= 2 * doubled ? top : doubled;
            foreach (var leg in Pass(problem, settled, reached, reach))
            {
                yield return leg;
            }

            settled = reach == top ? top : reach / 2;
            reached = reach;
            yield return new Leg.Settle(settled);
        }
    }

    private static List<Leg> Pass(SearchProblem problem, int settled, int reached, int reach)
    {
        var block = problem.Oracle.IsCurved ? 1 : Block;
        var bottom = settled + 1;

        // Annealing is most of the work, so it is done only on the first way down.
        List<Leg> legs = [.. Up(reached, reach, block), .. DownInLanes(reach, bottom, block, anneals: true)];
        if (!problem.CountsGroups && !problem.Oracle.IsCurved)
        {
            legs.Add(new Leg.Recombine(reach, bottom));
        }

        for (var round = 0; round < LaterRounds(problem); round++)
        {
            legs.AddRange(Up(settled, reach, block));
            if (problem.Dimension <= problem.Tuning.WideAbove)
            {
                legs.AddRange(DownInLanes(reach, bottom, block, anneals: false));
            }
        }

        return legs;
    }

    private static int LaterRounds(SearchProblem problem) => problem switch
    {
        { Effort: 0 } => 0,
        _ when problem.Dimension <= problem.Tuning.SmallProblemUpTo => 2,
        _ => 1,
    };

    private static IEnumerable<Leg> Up(int bottom, int top, int block)
    {
        for (var size = bottom; size < top; size += block)
        {
            yield return new Leg.Walk(size, Math.Min(top, size + block));
        }
    }

    private static IEnumerable<Leg> Down(int top, int bottom, int block, bool anneals)
    {
        for (var size = top; size > bottom; size -= block)
        {
            yield return new Leg.Walk(size, Math.Max(bottom, size - block), anneals);
        }
    }

    // Larger sizes cost more, so the upper lane gets two fifths of them.
    private static IEnumerable<Leg> DownInLanes(int top, int bottom, int block, bool anneals)
    {
        if (top - bottom < 3 * Block)
        {
            return Down(top, bottom, block, anneals);
        }

        var middle = bottom + 3 * (top - bottom) / 5;
        return [new Leg.Fork([.. Down(top, middle, block, anneals)], [.. Down(middle, bottom, block, anneals)])];
    }
}
