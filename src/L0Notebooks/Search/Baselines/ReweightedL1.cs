namespace L0Notebooks;

/// <summary>
/// Candès, Wakin and Boyd, "Enhancing sparsity by reweighted ℓ1 minimization" (2008): minimise
/// f + λ·Σ|x| / (|x̄| + ε), with x̄ the answer before, until the answer stops changing.
/// </summary>
internal sealed record ReweightedL1 : Baseline
{
    private const int MostRounds = 50;

    // As shares of a typical unit's weight: ε, and the change that counts as none. Groups do better with a smaller ε.
    private const double Offset = 0.1, GroupOffset = 0.05, Unchanged = 0.03;

    private static readonly NewtonGoal Lasso = NewtonGoal.Optimum with { Tolerance = 1e-3 };

    public override Iteration Solve(BaselineProblem problem, double lambda, Iteration warm, Scratch scratch)
    {
        var search = problem.Search;
        var epsilon = (search.CountsGroups ? GroupOffset : Offset) * problem.TypicalWeight;
        var x = warm.Point.X;
        var passed = new List<Point>();
        var hasConverged = false;
        while (!hasConverged && passed.Count < MostRounds)
        {
            var weights = problem.Weights(x);
            var prices = Array.ConvertAll(problem.UnitOf, unit => lambda / (weights[unit] + epsilon));
            var signs = Signs(search, x, scratch);
            x = MinimiseInOrthant(search, x, signs, prices, scratch);
            passed.Add(search.At(x, scratch));
            var change = weights.Zip(problem.Weights(x), (before, after) => Math.Abs(after - before)).Max();
            var isUnchanged = change <= Unchanged * problem.TypicalWeight;
            hasConverged = isUnchanged && !WantsToCross(search, x, signs, prices, scratch);
        }

        return new(passed[^1], warm.Memory, hasConverged) { Passed = [.. passed] };
    }

    // A variable in use keeps its sign for one round, and one at zero takes the sign that leads downhill.
    private static int[] Signs(SearchProblem problem, double[] x, Scratch scratch)
    {
        var (lower, upper, charged) = problem.Region;
        var gradient = problem.Oracle.Gradient(x, scratch);
        return [.. x.Select((value, j) => charged[j] ? Sign(value, j) : 0)];

        int Sign(double value, int j)
        {
            var goesDown = upper[j] <= 0 || (lower[j] < 0 && gradient[j] > 0);
            return value < 0 || (value == 0 && goesDown) ? -1 : 1;
        }
    }

    private static double[] MinimiseInOrthant(
        SearchProblem problem, double[] x, int[] signs, double[] prices, Scratch scratch)
    {
        var tilted = problem with
        {
            Oracle = new TiltedOracle(problem.Oracle, [.. signs.Zip(prices, (sign, price) => sign * price)]),
            Region = problem.Region with
            {
                Lower = [.. problem.Region.Lower.Select((low, j) => signs[j] > 0 ? 0 : low)],
                Upper = [.. problem.Region.Upper.Select((high, j) => signs[j] < 0 ? 0 : high)],
            },
        };
        return Newton.Run(tilted, Lasso, tilted.At(x, scratch), scratch).Last().Point.X;
    }

    // Whether some variable at zero would pay its price on the side that was closed to it.
    private static bool WantsToCross(SearchProblem problem, double[] x, int[] signs, double[] prices, Scratch scratch)
    {
        var (lower, upper, _) = problem.Region;
        var gradient = problem.Oracle.Gradient(x, scratch);
        return Enumerable.Range(0, x.Length).Any(j =>
        {
            var hasOtherSide = lower[j] < 0 && upper[j] > 0;
            return hasOtherSide && x[j] == 0 && signs[j] * gradient[j] > prices[j];
        });
    }
}
