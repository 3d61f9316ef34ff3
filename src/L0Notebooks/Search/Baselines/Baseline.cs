using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>Which way a method's path runs.</summary>
internal enum PathDirection
{
    /// <summary>From the optimum, with λ rising.</summary>
    Thinning,

    /// <summary>From nothing, with λ falling.</summary>
    Growing,
}

/// <summary>A method's answer for one λ, and whether its own test of convergence was met.</summary>
internal sealed record Iteration(Point Point, Memory Memory, bool HasConverged)
{
    /// <summary>The points that its rounds passed through.</summary>
    public Point[] Passed { get; init; } = [];
}

/// <summary>A published method with one parameter λ, in units of f, that thins more the larger it is.</summary>
internal abstract record Baseline
{
    /// <summary>Which way its path runs. On coherent columns every method here does better thinning.</summary>
    public PathDirection Direction { get; init; }

    /// <summary>A λ, in typical worths of a unit, so small that it thins nothing.</summary>
    public virtual double LeastLambda => 1e-7;

    /// <summary>The method's answer for λ, started from its answer for the λ before.</summary>
    public abstract Iteration Solve(BaselineProblem problem, double lambda, Iteration warm, Scratch scratch);
}

/// <summary>A problem with its optimum. A unit is a group where there are groups, and otherwise a variable.</summary>
internal sealed record BaselineProblem
{
    public BaselineProblem(SearchProblem search, Point optimum)
    {
        Search = search;
        Optimum = optimum;
        UnitOf = search.Grouping?.GroupOf ?? Indices.All(search.Dimension);
        TypicalWorth = Typical(Sums(j => 0.5 * search.Scales[j] * optimum.X[j] * optimum.X[j]));
        TypicalWeight = Typical(Weights(optimum.X));

        static double Typical(double[] values) => values.Where(value => value > 0).DefaultIfEmpty(1).Average();
    }

    public SearchProblem Search { get; init; }

    public Point Optimum { get; }

    public int[] UnitOf { get; }

    /// <summary>What a unit of the optimum is worth on average, with nothing refitted.</summary>
    public double TypicalWorth { get; }

    /// <summary>The mean weight of a unit of the optimum.</summary>
    public double TypicalWeight { get; }

    /// <summary>For each unit, the sum of a quantity over its variables that count.</summary>
    public double[] Sums(Func<int, double> quantity)
    {
        var sums = new double[UnitOf.Length];
        var charged = Search.Region.Charged;
        for (var j = 0; j < sums.Length; j++)
        {
            sums[UnitOf[j]] += charged[j] ? quantity(j) : 0;
        }

        return sums;
    }

    /// <summary>Each unit's ℓ1 norm.</summary>
    public double[] Weights(double[] x) => Sums(j => Math.Abs(x[j]));

    /// <summary>The units that x uses, ascending.</summary>
    public int[] Units(double[] x) => Indices.NonZero(Weights(x));

    /// <summary>x with the units that are not kept set to zero.</summary>
    public double[] Keep(double[] x, Func<int, bool> kept) =>
        [.. x.Select((value, j) => !Search.Region.Charged[j] || kept(UnitOf[j]) ? value : 0)];

    /// <summary>For each unit, ½|x − ∇f|² in variables scaled to unit curvature, and within the bounds.</summary>
    public double[] Worths(Point at, Scratch scratch)
    {
        var gradient = Search.Oracle.Gradient(at.X, scratch);
        var (lower, upper, _) = Search.Region;
        return Sums(j =>
        {
            var scale = Search.Scales[j];
            var stepped = scale > 0 ? Math.Clamp(at.X[j] - gradient[j] / scale, lower[j], upper[j]) : 0;
            return 0.5 * scale * stepped * stepped;
        });
    }
}
