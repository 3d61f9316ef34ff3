using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// Searches a large support a part at a time, with the rest held. A round takes time in proportion to the support,
/// where one model of it all takes it with the cube. The problem must have places.
/// </summary>
internal sealed record PartsSolver(Solver Inner) : Wrapper(Inner)
{
    // A part's candidates for each variable that it has in use.
    private const double CandidatesToExchange = 1, CandidatesToDrop = 0.7;

    // Under a ceiling only the end matters, and the first drops cost next to nothing, so a round drops more.
    private const double UsualStride = 0.1, StrideUnderACeiling = 0.4;

    // A part's model is not quite exact, so it leaves this share of the room under the ceiling.
    private const double Reserve = 0.05;

    // The times that a part drops and then makes room by exchanges.
    private const int Turns = 2;

    // A round is the last if it drops no more than this share of the variables, or gains no more than they are worth.
    private const double NegligibleShare = 0.004;

    // Enough coordinate descent to hand the effect of a round's moves on to the other parts.
    private const int RefitPasses = 60;

    public override IEnumerable<Progress> Run(Strategy strategy, Progress start, Aim aim, Scratch scratch) => Inner.Run(
        (smooth, from, own, _) => strategy(new PartsSolver(smooth), from, own, scratch), start, aim, scratch);

    public override Visit<T> Visit<T>(Progress at, Aim aim, T first, Mover<T> mover, Scratch scratch)
    {
        if (!IsLarge(at.Point))
        {
            return Inner.Visit(at, aim, first, mover, scratch);
        }

        var round = InTurn(at, aim, first, mover, CandidatesToExchange, double.PositiveInfinity, scratch);
        var point = InexactNewton.Refit(Problem, round.At.Point, RefitPasses, scratch);
        var proposal = Proposal.Of(point, Problem.Merit(aim, point));
        var margin = round.Costs.Take((int)(NegligibleShare * round.Costs.Length)).Sum();
        return new(round.Result, round.At.Memory, proposal, proposal, margin);
    }

    // Every part drops what costs less than one common price.
    public override Drops Drop(Progress at, Stride stride, Scratch scratch)
    {
        if (!IsLarge(at.Point))
        {
            return Inner.Drop(at, stride, scratch);
        }

        var size = Problem.Size(at.Point);
        var hasCeiling = double.IsFinite(stride.Ceiling);
        var share = 1 - stride.SizeAfter(size, hasCeiling ? StrideUnderACeiling : UsualStride) / size;
        var room = stride.Ceiling - at.Point.Value;

        // At no more than an even share of the room for each variable, the drops cannot pass the ceiling.
        var isGuess = hasCeiling && stride.DropCosts is null;
        var price = isGuess ? share * room / size : Price(stride.DropCosts ?? DropCosts(at, scratch), share, room);
        var round = InTurn(at, Aim.AtMost(stride.LeastSize), price, DropAt, CandidatesToDrop, stride.Ceiling, scratch);
        var next = round.At with { Point = InexactNewton.Refit(Problem, round.At.Point, RefitPasses, scratch) };
        var dropped = size - Problem.Size(next.Point);

        // Other parts may find every drop costlier. With no ceiling the way down must go on, so the price then rises.
        var costs = hasCeiling || dropped > 0 ? round.Costs : [.. round.Costs.Select(cost => 2 * (cost + price))];
        var negligible = NegligibleShare * size;
        var undone = round.DropsUndone > negligible ? round.DropsUndone : 0;
        var fellShort = hasCeiling ? dropped <= negligible && (undone > 0 || !isGuess) : !double.IsFinite(price);
        return new(next, undone / size, undone, fellShort, costs);

        double DropAt(double common, Moves moves, Aim least)
        {
            var ceiling = moves.Model.Value + (1 - Reserve) * (stride.Ceiling - moves.Model.Value);
            for (var turn = 0; turn < Turns; turn++)
            {
                moves.DropWhile(least.Limit, ceiling, common);
                moves.Polish(Aim.AtMost(moves.Size), mostPasses: 1);
            }

            return common;
        }
    }

    // The highest cost among the cheapest drops that make up a share of them all and fit in the room.
    private static double Price(double[] costs, double share, double room)
    {
        var fitting = costs.Scan(0.0, (sum, cost) => sum + cost).TakeWhile(sum => sum <= room).Count();
        return costs[Math.Min(Math.Min(fitting, (int)(share * costs.Length)), costs.Length - 1)];
    }

    private bool IsLarge(Point at) =>
        !Problem.CountsGroups && Indices.NonZero(at.X).Length > Problem.Tuning.PartsAbove;

    private double[] DropCosts(Progress at, Scratch scratch) =>
        InTurn(at, default, 0, (none, _, _) => none, candidatesEach: 0, double.PositiveInfinity, scratch).Costs;

    // Each part gets all that is left under the limit. One whose moves pass the ceiling is put back as it was.
    private PartsRound<T> InTurn<T>(
        Progress start, Aim aim, T first, Mover<T> mover, double candidatesEach, double ceiling, Scratch scratch)
    {
        var random = scratch.GeneratorAt(start.Memory.Random);
        var parts = Problem.Places!.Parts(start.Point.X, Problem.Tuning.PartSize, random);
        var cut = start with { Memory = start.Memory with { Random = random.State } };
        var last = parts.Aggregate(new PartsRound<T>(cut, first, Costs: [], DropsUndone: 0), After);
        return last with { Costs = [.. last.Costs.Order()] };

        PartsRound<T> After(PartsRound<T> round, int[] part)
        {
            var whole = round.At.Point;
            var each = Problem.CandidatesEach ?? candidatesEach;
            var solver = Inner.With(all => all with { Part = part, CandidatesEach = each });
            var visit = solver.Visit(round.At, aim, new Turn<T>(round.Result, [], []), Move, scratch);
            var (result, before, after) = visit.Result;
            var moved = Inner.At(visit.Last.Snapshot.Over(whole.X), scratch);
            var isKept = double.IsFinite(moved.Value) && moved.Value <= ceiling;
            var undone = isKept ? 0 : Math.Max(0, before.Length - after.Length);
            var at = round.At with { Point = isKept ? moved : whole, Memory = visit.Memory };
            return new(at, result, [.. round.Costs, .. isKept ? after : before], round.DropsUndone + undone);

            Turn<T> Move(Turn<T> turn, Moves moves, Aim all)
            {
                var costs = moves.DropCosts();
                var made = mover(turn.Result, moves, all with { Limit = all.Limit - Problem.Size(whole) + moves.Size });
                return new(made, costs, moves.DropCosts());
            }
        }
    }

    /// <summary>What a mover returned for one part, and what each drop there cost before and after.</summary>
    private sealed record Turn<T>(T Result, double[] CostsBefore, double[] CostsAfter);

    /// <summary>A round so far, with what each drop would cost, and the drops in parts that were put back.</summary>
    private sealed record PartsRound<T>(Progress At, T Result, double[] Costs, int DropsUndone);
}
