namespace L0Notebooks;

/// <summary>Backward elimination on a large support. Every part drops what costs less than one common price.</summary>
internal static class ShrinkingInParts
{
    private const double CandidatesEach = 0.7;

    // Under a ceiling only the end matters, and the first drops cost next to nothing, so a round drops more.
    private const double Stride = 0.1, StrideUnderACeiling = 0.4;

    // A part's model is not quite exact, so it leaves this share of the room under the ceiling.
    private const double Reserve = 0.05;

    // The times that a part drops and then makes room by exchanges.
    private const int Turns = 2;

    // Under a ceiling, a round that drops no more than this share is the last.
    private const double NegligibleShare = 0.004;

    /// <summary>One round through the parts.</summary>
    public static ShrinkState Step(SearchProblem problem, ShrinkState state, Scratch scratch)
    {
        var size = problem.Size(state.At.Point);
        var hasCeiling = double.IsFinite(state.Ceiling);
        var stride = Math.Min(hasCeiling ? StrideUnderACeiling : Stride, state.LongestStride);
        var share = Math.Min(stride, 1 - state.LeastSize / size);
        var room = state.Ceiling - state.At.Point.Value;

        // At no more than an even share of the room for each variable, the drops cannot pass the ceiling.
        var isGuess = hasCeiling && state.DropCosts is null;
        var price = isGuess
            ? share * room / size
            : Price(state.DropCosts ?? PartSearch.DropCosts(problem, state.At, scratch), share, room);
        var parts = new PartSearch(problem, CandidatesEach, state.Ceiling);
        var (at, costs, undone) = parts.Search(state.At, Drop, scratch);
        var dropped = size - problem.Size(at.Point);
        var next = state with { At = at with { Phase = Phase.Shrinking }, DropCosts = costs };
        if (!hasCeiling)
        {
            // Other parts may find every drop dearer. The way down must go on, so the price then rises.
            return dropped > 0 ? next : next with { DropCosts = Array.ConvertAll(costs, cost => 2 * (cost + price)) };
        }

        // Where models promised too much, a shorter stride stays where they are accurate.
        var negligible = NegligibleShare * size;
        return dropped <= negligible && undone > negligible
            ? next.Shortened(undone / size, undone)
            : next with { IsStuck = dropped <= negligible && !isGuess };

        void Drop(VariableMoves moves, Point whole)
        {
            var least = parts.Share(Aim.AtMost(state.LeastSize), moves, whole).Limit;
            var ceiling = whole.Value + (1 - Reserve) * (state.Ceiling - whole.Value);
            for (var turn = 0; turn < Turns; turn++)
            {
                moves.DropUpTo(price, least, ceiling);
                moves.Polish(Aim.AtMost(moves.Size), mostPasses: 1);
            }
        }
    }

    // The cost of the dearest among the cheapest drops that make up a share of them all and fit in the room.
    private static double Price(double[] costs, double share, double room)
    {
        var fitting = costs.Scan(0.0, (sum, cost) => sum + cost).TakeWhile(sum => sum <= room).Count();
        return costs[Math.Min(Math.Min(fitting, (int)(share * costs.Length)), costs.Length - 1)];
    }
}
