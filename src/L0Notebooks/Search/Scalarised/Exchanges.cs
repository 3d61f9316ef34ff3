namespace L0Notebooks;

/// <summary>
/// Local search on the true maximum. The weighted sum at a point's multipliers bounds the maximum from below on every
/// support, so only a move that lowers that sum can help. The most promising of those are refitted in full.
/// </summary>
internal static class Exchanges
{
    // A refit costs about the square of the size, and a step may spend this much on them, within these counts.
    private const int Budget = 10_000, MostTried = 100;

    /// <summary>The point after each move, until none of those tried is better.</summary>
    public static IEnumerable<Standing> Run(ScalarisedProblem problem, Standing start, Scratch scratch) => Sequences
        .Unfold((At: start, IsDone: false), state => Step(problem, state.At, scratch), state => state.IsDone)
        .Select(state => state.At);

    /// <summary>Takes the first move that is better.</summary>
    public static (Standing At, bool IsDone) Step(ScalarisedProblem problem, Standing at, Scratch scratch)
    {
        var best = at.Best;
        var count = (int)Math.Min(MostTried, Budget / Math.Pow(1 + best.Units.Count, 2)) / problem.Expense;
        if (count == 0)
        {
            return (at, IsDone: true);
        }

        var sum = Rebalancing.Softened(problem, best);
        var here = sum.At(best.X, scratch);
        var moves = Moves.At(sum, here, at.Memory, scratch);
        var isBound = sum.Oracle.IsQuadratic;
        var toBeat = isBound ? sum.Merit(problem.Aim, here) - sum.Tolerances.LeastGain(here.Value) : double.MaxValue;
        foreach (var proposal in moves.Neighbours(problem.Aim, count).Where(proposal => proposal.Merit < toBeat))
        {
            var start = problem.Near(best, proposal.Snapshot.Spread(), scratch);
            var found = Minimax.Refit(problem, start, scratch, rival: best);
            if (problem.Beats(found, best))
            {
                return (new(found, moves.Memory), IsDone: false);
            }
        }

        return (new(best, moves.Memory), IsDone: true);
    }
}
