namespace L0Notebooks;

/// <summary>How a model treats rounding, and when it gives up.</summary>
/// <param name="Damping">The share by which each variable's own curvature is raised.</param>
/// <param name="Noise">Changes in value below this are rounding.</param>
/// <param name="Rows">The linear constraints, if there are any.</param>
/// <param name="Stop">Checked at each pivot.</param>
internal readonly record struct ModelSettings(double Damping, double Noise, LinearSystem? Rows, CancellationToken Stop);

/// <summary>The values of a model's variables at one time.</summary>
internal sealed record Snapshot(int[] Columns, double[] Values, int Dimension)
{
    /// <summary>The same as a point of the whole problem.</summary>
    public double[] Spread() => Over(new double[Dimension]);

    /// <summary>The same, with the other variables as in another point.</summary>
    public double[] Over(double[] others)
    {
        double[] point = [.. others];
        for (var k = 0; k < Columns.Length; k++)
        {
            point[Columns[k]] = Values[k];
        }

        return point;
    }
}

/// <summary>Builds local models.</summary>
internal static class Models
{
    // A model has a slack for every few variables in use, and at least so many.
    private const int VariablesPerSlack = 5, LeastSlacks = 120;

    /// <summary>Keeps a step finite along a direction with no curvature.</summary>
    public const double Damping = 1e-9;

    // A slope that is worth this share of the magnitude is no rounding error.
    private const double RealSlope = 1e-6;

    /// <summary>The model at a point, on its support and some candidates, already refitted.</summary>
    public static LocalModel At(SearchProblem problem, Point at, IEnumerable<int> candidates, Scratch scratch)
    {
        var all = problem.Region.InUse(at.X);
        int[] used = problem.Part is { } part ? [.. all.Intersect(part)] : all;
        int[] columns = [.. used.Union(candidates)];
        var slacks = Math.Max(LeastSlacks, used.Length / VariablesPerSlack);
        if (problem.Damping is not null || problem.Rows is not null || !problem.Oracle.IsQuadratic)
        {
            return Build(problem.Damping ?? Damping);
        }

        // A quadratic is its own model, unless it slopes where it does not curve, which least squares never does.
        var exact = Build(0);
        var realGain = RealSlope * problem.Tolerances.Magnitude(exact.Value) + exact.Noise;
        return !problem.Oracle.IsBuiltIn && exact.HasSlopeWithoutCurvature(realGain) ? Build(Damping) : exact;

        LocalModel Build(double damping)
        {
            var expansion = problem.Oracle.Expand(at.X, columns, slacks, scratch.Hessian, scratch);
            var settings = new ModelSettings(damping, problem.Noise(at), problem.Rows, scratch.Stop);
            return new(expansion, scratch.Hessian, at, problem.Region, settings);
        }
    }

    /// <summary>The gradient of the Lagrangian, at the multipliers given or at those of the point's support.</summary>
    public static double[] ReducedGradient(
        SearchProblem problem, Point at, int[]? columns, Scratch scratch, double[]? multipliers = null)
    {
        var gradient = problem.Oracle.Gradient(at.X, scratch, columns);
        return problem.Rows?.Reduced(gradient, multipliers ?? Own(), columns) ?? gradient;

        double[] Own() => At(problem, at, [], scratch.Refits).Multipliers();
    }
}
