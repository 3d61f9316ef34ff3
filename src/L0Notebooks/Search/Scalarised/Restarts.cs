using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// Iterated local search. Where a front has a dent, the supports on its two sides can be many moves apart. Each
/// restart takes random weights and a random price, which lead to one side, and searches the true maximum from there.
/// </summary>
internal static class Restarts
{
    // What an effort of 1 buys for each objective, where the size is small. It falls with the square of the size.
    private const double Each = 8, SmallSize = 10;

    // A restart's price is up to this many times higher or lower.
    private const double PriceSpread = 3;

    /// <summary>The best point after each restart.</summary>
    public static IEnumerable<Standing> Run(ScalarisedProblem problem, Standing start, Scratch scratch)
    {
        var cost = problem.Expense * Math.Max(1, Math.Pow(start.Best.Units.Count / SmallSize, 2));
        var count = (int)Math.Min(int.MaxValue, problem.Frame.Effort * Each * problem.Faces.Count / cost);
        return Enumerable.Range(0, count).Scan(start, (at, _) => Step(problem, at, scratch));
    }

    public static Standing Step(ScalarisedProblem problem, Standing at, Scratch scratch)
    {
        var random = scratch.GeneratorAt(at.Memory.Random);
        var leaning = DrawShares(problem, at.Best, random);
        var aim = problem.Aim with { Price = problem.Aim.Price * Math.Pow(PriceSpread, 2 * random.Uniform() - 1) };
        var sum = Rebalancing.Softened(problem, at.Best with { Shares = leaning });
        var first = new Progress(sum.At(at.Best.X, scratch), at.Memory with { Random = random.State });
        var end = LocalSearch.Run(new ModelSolver(sum), first, aim, scratch).Last();
        var start = problem.Near(at.Best, end.Point.X, scratch);
        if (end.Point.IsUnbounded || start.Units.Equals(at.Best.Units))
        {
            return at with { Memory = end.Memory };
        }

        var found = Exchanges.Run(problem, new(Minimax.Refit(problem, start, scratch), end.Memory), scratch).Last();
        return found with { Best = problem.Better(at.Best, found.Best) };
    }

    // Evenly from the simplex, with each face in its own units.
    private static Vec DrawShares(ScalarisedProblem problem, Saddle at, Generator random)
    {
        var sizes = problem.Magnitudes(at);
        var drawn = new double[sizes.Count];
        for (var k = 0; k < drawn.Length; k++)
        {
            drawn[k] = random.Exponential() / (sizes[k] > 0 ? sizes[k] : 1);
        }

        return 1 / drawn.Sum() * Vec.Own(drawn);
    }
}
