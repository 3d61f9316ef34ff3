using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>A point that keeps the linear constraints, or else some that cannot hold together, or neither.</summary>
internal sealed record Projection(double[]? X, int[] Conflict)
{
    public bool IsImpossible => Conflict.Length > 0;

    /// <summary>
    /// The nearest such point of a region, which takes in further variables only if it must, and none with a floor.
    /// Those are found by their Farkas multipliers, so few of many are ever in a model.
    /// </summary>
    public static Projection Of(SearchProblem problem, Region region, double[] x, Scratch scratch)
    {
        var rows = problem.Rows;
        if (rows?.Holds(x) != false)
        {
            return new(x, []);
        }

        var columns = region.InUse(x);
        while (true)
        {
            var model = Model(rows, region, x, columns, scratch);
            if (model.IsFeasible)
            {
                var nearest = model.Snapshot().Spread();
                return new(rows.Holds(nearest) ? nearest : null, []);
            }

            var multipliers = model.Multipliers();
            var pull = rows.Reduced(new double[x.Length], multipliers);
            var scores = pull.Select((slope, j) => region.Holds(j, 0) && region.CanDescend(j, 0, slope) ? slope : 0);
            double[] sizes = [.. scores.Select(Math.Abs)];
            Array.ForEach(columns, j => sizes[j] = 0);
            if (Indices.Best(sizes, problem.Tuning.Entrants, floor: 0) is not [_, ..] helpers)
            {
                return new(null, Indices.NonZero(multipliers));
            }

            // Later columns are tried first.
            columns = [.. columns, .. helpers.Reverse()];
        }
    }

    // Each variable is measured by its effect on the rows, so its units do not matter.
    private static LocalModel Model(LinearSystem rows, Region region, double[] x, int[] columns, Scratch scratch)
    {
        var hessian = new Triangle(columns.Length);
        double[] norms = [.. rows.Rows.Select(row => Math.Max(row.Coefficients.Norm, double.Epsilon))];
        foreach (var (k, j) in columns.Index())
        {
            var effect = rows.Rows.Zip(norms, (row, norm) => Math.Pow(row.Coefficients[j] / norm, 2)).Sum();
            hessian[k, k] = effect > 0 ? effect : 1;
        }

        var expansion = new Expansion(columns, new double[columns.Length], []);
        var model = new LocalModel(expansion, hessian, new(x, 0), region, new(0, 0, rows, scratch.Stop));
        model.Solve(Vec.Filled(model.Order, double.MaxValue).Raw);
        return model;
    }
}
