using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// Jiao, Jin and Lu, "A primal dual active set with continuation algorithm for the ℓ0-regularized optimization
/// problem" (2015): with columns of unit norm and d = −∇f, refit on the set where |x + d| > √(2λ).
/// </summary>
internal sealed record Pdasc : Baseline
{
    private const int MostRounds = 50;
    private static readonly NewtonGoal Refit = NewtonGoal.Optimum with { Tolerance = 1e-5 };

    // An active set that comes back is a fixed point or, on coherent columns, a cycle. The best point met is kept.
    public override Iteration Solve(BaselineProblem problem, double lambda, Iteration warm, Scratch scratch)
    {
        var search = problem.Search;
        var seen = new HashSet<ValueList<int>>();
        var at = warm.Point;
        var met = new List<Point>();
        while (met.Count < MostRounds)
        {
            var worths = problem.Worths(at, scratch);
            if (!seen.Add(new(Indices.Where(worths.Length, unit => worths[unit] > lambda))))
            {
                return warm with { Point = Best(), HasConverged = true };
            }

            var active = search with { Region = search.Region.Only(j => worths[problem.UnitOf[j]] > lambda) };
            var start = search.At(problem.Keep(at.X, unit => worths[unit] > lambda), scratch);
            at = Newton.Run(active, Refit, start, scratch).Last().Point;
            met.Add(at);
        }

        return warm with { Point = Best(), HasConverged = false };

        Point Best() => met.MinBy(point => point.Value + lambda * problem.Units(point.X).Length)!;
    }
}
