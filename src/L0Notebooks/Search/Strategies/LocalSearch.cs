using System.Collections.Immutable;
using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>One state of local search: the best point so far, and whether the search is over.</summary>
internal sealed record LocalSearchState(Progress At, Aim Aim, bool IsDone = false)
{
    /// <summary>The support after each step on a curved objective.</summary>
    public ImmutableList<ValueList<int>> Visited { get; init; } = [];
}

/// <summary>Takes improving moves, a model at a time, until none is left or the gains have died away.</summary>
internal static class LocalSearch
{
    // The moves that a curved objective is asked about when its model's favourite fails.
    private const int RunnersUp = 8;

    // Under mild curvature a model underrates an exchange by little, so one this much worse is not asked about.
    private const double HopelessMargins = 0.1;

    // From this size up, a model that gains less than one margin is the last.
    private const int LargeSize = 100;

    // In parts, the same holds for a round that gains less than this share of the variables is worth.
    private const double NegligibleShare = 0.004;

    // A thinned point goes on gaining a little as its variables change, which says nothing about its groups.
    private const double ThinMargins = 0.05;

    // A refit that ran out of steps may gain again on its support, but not this often.
    private const int MostVisits = 16;

    public static IEnumerable<Progress> Run(SearchProblem problem, Progress start, Aim aim, Scratch scratch) =>
        Sequences
            .Unfold(new LocalSearchState(start, aim), state => Step(problem, state, scratch), state => state.IsDone)
            .Select(state => state.At);

    /// <summary>Polishes one model, and keeps the result if the objective bears it out.</summary>
    public static LocalSearchState Step(SearchProblem problem, LocalSearchState state, Scratch scratch)
    {
        var aim = state.Aim;
        var point = state.At.Point;
        if (PartSearch.IsNeeded(problem, point))
        {
            return StepInParts(problem, state, scratch);
        }

        var moves = Moves.At(problem, point, state.At.Memory, scratch);
        var home = moves.Model.Snapshot();
        moves.Polish(aim);
        var margin = moves.Margin();
        var next = new Progress(moves.Current(aim).Judge(problem, scratch), moves.Memory, Phase.Refining);
        if (!problem.Beats(aim, next.Point, point) && problem.Oracle.IsCurved)
        {
            moves.Model.Adopt(home);
            next = next with { Point = FirstBetterNeighbour(problem, point, moves, aim, scratch) };
        }

        if (!problem.Beats(aim, next.Point, point))
        {
            return new(next with { Point = point }, aim, IsDone: true);
        }

        var gain = problem.Merit(aim, point) - problem.Merit(aim, next.Point);
        var isNegligible = problem.IsThinned && gain <= ThinMargins * margin;
        var hasDiedAway = isNegligible || (problem.Size(point) >= LargeSize && gain <= margin);

        // On nearly dependent columns a refit only crawls, so the same support would go on gaining for ever.
        var support = new ValueList<int>(Indices.NonZero(next.Point.X));
        var isCrawling = state.Visited.Count(support.Equals) >= MostVisits;
        return new(next, aim, hasDiedAway || isCrawling || next.Point.IsUnbounded)
        {
            Visited = problem.Oracle.IsCurved ? state.Visited.Add(support) : [],
        };
    }

    private static LocalSearchState StepInParts(SearchProblem problem, LocalSearchState state, Scratch scratch)
    {
        var (at, aim, _) = state;
        var parts = new PartSearch(problem, CandidatesEach: 1);
        var (next, costs, _) = parts.Search(at, Polish, scratch);
        var isBetter = problem.Beats(aim, next.Point, at.Point);
        var gain = problem.Merit(aim, at.Point) - problem.Merit(aim, next.Point);
        var hasDiedAway = !isBetter || gain <= costs.Take((int)(NegligibleShare * costs.Length)).Sum();
        return new(next with { Point = isBetter ? next.Point : at.Point, Phase = Phase.Refining }, aim, hasDiedAway);

        void Polish(Moves moves, Point whole) => moves.Polish(parts.Share(aim, moves, whole));
    }

    private static Point FirstBetterNeighbour(SearchProblem problem, Point at, Moves moves, Aim aim, Scratch scratch)
    {
        var hopeless = problem.Oracle.IsMildlyCurved
            ? problem.Merit(aim, at) + HopelessMargins * moves.Margin()
            : double.PositiveInfinity;
        return moves.Neighbours(aim, RunnersUp)
            .Where(proposal => !(proposal.Merit > hopeless))
            .Select(proposal => proposal.Judge(problem, scratch))
            .FirstOrDefault(point => problem.Beats(aim, point, at), at);
    }
}
