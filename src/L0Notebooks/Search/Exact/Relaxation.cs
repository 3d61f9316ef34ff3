using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>The minimum of a proof's quadratic over some variables, within the bounds and the constraints.</summary>
/// <param name="X">The minimiser as the Hessian has it, or any point if none was found.</param>
/// <param name="Bound">A value that no such point is under: −∞ if none is certain, and ∞ if there is no point.</param>
/// <param name="Needed">The variables that are not certain to be 0 at the true minimiser.</param>
internal sealed record Relaxation(double[] X, double Bound, int[] Needed)
{
    // A slope holds its variable at a bound if it is this share of the distance from the origin, both in the Hessian's
    // units. The second is tried if the point is too inexact for the first.
    private static readonly double[] ClearSlopes = [1e-7, 1e-4];

    /// <summary>Solves it. A variable whose interval leaves out zero is in use.</summary>
    public static Relaxation Of(ProofProblem problem, Region region, int[] variables, Scratch scratch)
    {
        var rows = problem.Search.Rows;
        var within = region.Only(variables.ToHashSet().Contains);
        var start = within.Nearest(problem.Origin.X);
        var expansion = new Expansion(variables, problem.Gradient(start, variables), []);
        var settings = new ModelSettings(rows is null ? 0 : Models.Damping, Noise: 0, rows, scratch.Stop);
        var model = new LocalModel(expansion, problem.Block(variables), new(start, 0), region, settings);
        model.SolveWithAll();
        if (!model.IsFeasible)
        {
            // That must not rest on the conditioning of the Hessian.
            var projection = Projection.Of(problem.Search, within, start, scratch);
            var bound = projection.IsImpossible ? double.PositiveInfinity : double.NegativeInfinity;
            return new(projection.X ?? start, bound, variables);
        }

        var multipliers = rows is null ? [] : model.Multipliers();
        var x = model.Snapshot().Spread();
        return ClearSlopes.Select(share => Certified(problem, region, variables, x, multipliers, share))
            .FirstOrDefault(certain => certain is not null) ?? new(x, double.NegativeInfinity, variables);
    }

    // Weak duality. The Lagrangian is minimised over the variables that are not clearly held at a bound. If that
    // moves the point too little to release the others, it is the minimum over them all.
    private static Relaxation? Certified(
        ProofProblem problem, Region region, int[] variables, double[] x, double[] multipliers, double share)
    {
        var rows = problem.Search.Rows;
        var (signed, gap) = Priced(rows, multipliers, x, problem.Shift);
        var gradient = problem.Gradient(x, variables);
        var slope = rows?.Reduced(gradient, signed, variables) ?? gradient;
        var distance = variables.Sum(j => problem.Hessian[j, j] * Math.Pow(x[j] - problem.Origin.X[j], 2));
        var clear = share * Math.Sqrt(distance);
        var free = Indices.Where(variables.Length, k => !IsHeld(variables[k], slope[k]));
        int[] moving = [.. free.Select(k => variables[k])];
        var block = Augmented(problem, moving);
        var rest = new Subproblem(block, slope.Pick(free), Indices.All(free.Length), problem.Shift, 0).Invert(default);
        var isCertain = rest is { IsWellConditioned: true, Dependent: [] } && -2 * rest.Minimum <= clear * clear;
        var bound = problem.Value(x) - gap + rest.Minimum - problem.Margin - 2 * problem.Shift * distance;
        return isCertain ? new(x, bound, [.. moving.Union(Indices.NonZero(x))]) : null;

        bool IsHeld(int j, double g) =>
            !region.CanDescend(j, x[j], g) && Math.Abs(g) > 2 * clear * Math.Sqrt(problem.Hessian[j, j]);
    }

    // The multipliers whose sign has a bound, and the most that they take off the Lagrangian at x.
    private static (double[] Multipliers, double Gap) Priced(
        LinearSystem? rows, double[] multipliers, double[] x, double rounding)
    {
        var signed = new double[multipliers.Length];
        var gap = 0.0;
        foreach (var (i, multiplier) in multipliers.Index())
        {
            var bound = multiplier > 0 ? rows![i].Lower : rows![i].Upper;
            double[] terms = [.. Indices.NonZero(x).Select(j => multiplier * rows[i].Coefficients[j] * x[j])];
            signed[i] = double.IsFinite(bound) ? multiplier : 0;
            gap += double.IsFinite(bound) ? terms.Sum() - multiplier * bound + rounding * terms.Sum(Math.Abs) : 0;
        }

        return (signed, gap);
    }

    // The square of an equality's residual changes no feasible value, and gives curvature where the Hessian has none.
    private static Triangle Augmented(ProofProblem problem, int[] variables)
    {
        var block = problem.Block(variables);
        foreach (var row in problem.Search.Rows?.Rows.Where(row => row.Lower == row.Upper) ?? [])
        {
            var a = row.Coefficients.Raw.Pick(variables);
            var curvatures = Indices.NonZero(a).Select(k => block[k, k] / (a[k] * a[k])).Where(value => value > 0);
            block.AddOuter(a, a.Length, [curvatures.DefaultIfEmpty().Min()], depth: 1);
        }

        return block;
    }
}
