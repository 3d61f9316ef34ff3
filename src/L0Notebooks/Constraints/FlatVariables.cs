using L0Notebooks.Numerics;
using MathNet.Numerics.Statistics;

namespace L0Notebooks;

/// <summary>
/// A variable with no curvature, such as cash in a portfolio, still matters to a constraint, and cannot be pivoted on.
/// So it gets a proximal term: small enough for Newton's method to converge at once, and large enough for rounding.
/// </summary>
internal static class FlatVariables
{
    // The term's curvature, as a share of what would be natural for the variable.
    private const double Proximal = 1e-5;

    // A smaller share of that counts as no curvature.
    private const double Negligible = 1e-16;

    /// <summary>The diagonal of a Hessian with those terms.</summary>
    /// <param name="diagonal">The diagonal without them.</param>
    /// <param name="bySlope">Each variable's slope over its natural size, or 0 if that is not known.</param>
    /// <param name="rows">The constraints' coefficients on these variables.</param>
    public static double[] Curved(double[] diagonal, double[] bySlope, double[][] rows)
    {
        double[] own = [.. diagonal.Zip(bySlope, (curvature, natural) => Math.Max(curvature, Proximal * natural))];
        var stiffness = Array.ConvertAll(rows, row => Stiffness(row, own));
        return [.. own.Select((curvature, k) =>
        {
            var byRows = rows.Zip(stiffness, (row, typical) => typical * row[k] * row[k]).Where(value => value > 0);
            var natural = byRows.DefaultIfEmpty().Min();
            var isFlat = curvature > diagonal[k] || curvature <= Negligible * natural;
            return isFlat ? Math.Max(curvature, Proximal * natural) : curvature;
        })];
    }

    // The curvature with which a typical variable moves a row.
    private static double Stiffness(double[] row, double[] diagonal) => Indices.NonZero(row)
        .Where(k => diagonal[k] > 0)
        .Select(k => diagonal[k] / (row[k] * row[k]))
        .DefaultIfEmpty(1)
        .Median();
}
