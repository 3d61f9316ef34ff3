using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>The linear constraints of one model, as variables r = a·x that follow its others.</summary>
/// <param name="First">The model's index of the first.</param>
/// <param name="Coefficients">Each row on the model's columns.</param>
/// <param name="Offsets">What the variables outside the model add to each row.</param>
/// <param name="Energy">A value that is large for the model, from which rounding in its variables is measured.</param>
internal sealed record Logicals(int First, double[][] Coefficients, double[] Offsets, double Energy)
{
    public int[] Variables { get; } = [.. Enumerable.Range(First, Offsets.Length)];

    /// <summary>Adds the rows to a model's Hessian, and gives curvature to the variables that have none.</summary>
    public static Logicals Append(LinearSystem system, Expansion expansion, Triangle hessian, double[] x)
    {
        var (columns, slope, _, lengths) = expansion;
        var first = hessian.Order;
        double[][] coefficients = [.. system.Rows.Select(row => row.Coefficients.Raw.Pick(columns))];
        double[] bySlope = [.. columns.Select((j, k) => Math.Abs(slope[k]) / lengths?[k] ?? 0)];
        var diagonal = FlatVariables.Curved([.. columns.Select((_, k) => hessian[k, k])], bySlope, coefficients);
        hessian.Keep(Indices.All(first), first + system.Count);
        foreach (var (k, curvature) in diagonal.Index())
        {
            hessian[k, k] = curvature;
            foreach (var (i, row) in coefficients.Index())
            {
                hessian[first + i, k] = -row[k];
            }
        }

        int[] held = [.. Indices.NonZero(x).Except(columns)];
        double[] offsets = [.. system.Rows.Select(row => held.Sum(j => row.Coefficients[j] * x[j]))];
        var energies = Indices.NonZero(diagonal)
            .Select(k => diagonal[k] * x[columns[k]] * x[columns[k]] + slope[k] * slope[k] / diagonal[k]);
        return new(first, coefficients, offsets, energies.DefaultIfEmpty().Max());
    }

    /// <summary>The value of the model's variable r, from those of its columns.</summary>
    public double At(int r, double[] values) =>
        Offsets[r - First] + Kernels.Widest.Dot(Coefficients[r - First], 0, values);

    /// <summary>About the Kₖₖ of the model's variable k, with nothing held.</summary>
    public double Compliance(int k, Triangle hessian) => k < First
        ? Inverse(hessian[k, k])
        : Coefficients[k - First].Select((a, j) => a * a * Inverse(hessian[j, j])).DefaultIfEmpty().Max();

    private static double Inverse(double curvature) => curvature > 0 ? 1 / curvature : 0;
}
