using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// Jiao, Jin and Lu, "A primal dual active set with continuation algorithm for the ℓ0-regularized optimization
/// problem" (2015): with columns of unit norm and d = −∇f, refit on the set where |x + d| > √(2λ).
/// </summary>
/// <param name="Rounds">The rounds after which λ moves on all the same. Without them it waits for convergence.</param>
internal sealed record Pdasc(int? Rounds = null) : Baseline
{
    private const int MostRounds = 50;

    // The active set needs no more accuracy than this, and each answer is refitted.
    private static readonly NewtonGoal Refit = NewtonGoal.Optimum with { Tolerance = 1e-3 };

    public override Iteration Solve(BaselineProblem problem, double lambda, Iteration warm, Scratch scratch)
    {
        var search = problem.Search;
        var at = warm.Point;
        var activeSets = new List<ValueList<int>>();
        var passed = new List<Point>();
        while (passed.Count < (Rounds ?? MostRounds))
        {
            var worths = problem.Worths(at, scratch);
            var activeSet = new ValueList<int>(Indices.Where(worths.Length, unit => worths[unit] > lambda));

            // An active set that comes back is a fixed point or, on coherent columns, a cycle, whose best is kept.
            var cycleStart = activeSets.IndexOf(activeSet);
            if (cycleStart >= 0)
            {
                var best = passed.Skip(cycleStart).MinBy(point => point.Value + lambda * problem.Units(point.X).Length);
                return new(best!, warm.Memory, HasConverged: true) { Passed = [.. passed] };
            }

            var active = search with { Region = search.Region.Only(j => worths[problem.UnitOf[j]] > lambda) };
            var start = search.At(problem.Keep(at.X, unit => worths[unit] > lambda), scratch);
            at = Newton.Run(active, Refit, start, scratch).Last().Point;
            activeSets.Add(activeSet);
            passed.Add(at);
        }

        return new(at, warm.Memory, HasConverged: Rounds is not null) { Passed = [.. passed] };
    }
}
