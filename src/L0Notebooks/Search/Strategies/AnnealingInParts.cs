namespace L0Notebooks;

/// <summary>One slow cooling of a large support. Each stage is a round through the parts.</summary>
internal static class AnnealingInParts
{
    private const double CandidatesEach = 1;

    // What an effort of 1 gets, whatever the size, so that the time grows only with the number of parts.
    private const int Rounds = 8, PassesEach = 6;

    // Temperatures, in each part's own margins.
    private const double Hottest = 0.3, Coldest = 0.08;

    /// <summary>The best point so far after each round.</summary>
    public static IEnumerable<Progress> Run(SearchProblem problem, Progress start, Aim aim, Scratch scratch)
    {
        var rounds = (int)(Rounds * problem.Effort);
        return Enumerable.Range(0, rounds)
            .Scan((Best: start.Point, Walker: start), (at, round) =>
            {
                var walker = Step(problem, at.Walker, aim, round, rounds, scratch);
                return (problem.Beats(aim, walker.Point, at.Best) ? walker.Point : at.Best, walker);
            })
            .Select(at => at.Walker with { Point = at.Best, Phase = Phase.Refining });
    }

    private static Progress Step(
        SearchProblem problem, Progress walker, Aim aim, int round, int rounds, Scratch scratch)
    {
        var parts = new PartSearch(problem, CandidatesEach);
        return parts.Search(walker, Cool, scratch).At;

        void Cool(VariableMoves moves, Point whole)
        {
            var own = parts.Share(aim, moves, whole);
            var hottest = Hottest * moves.Margin();
            for (var pass = 1; pass <= PassesEach; pass++)
            {
                var done = (round + (double)pass / PassesEach) / rounds;
                moves.Pass(own, hottest * Math.Pow(Coldest / Hottest, done));
            }

            if (round == rounds - 1)
            {
                moves.Polish(own);
            }
        }
    }
}
