using L0Notebooks.Numerics;
using MathNet.Numerics.Statistics;

namespace L0Notebooks;

/// <summary>
/// A second-order model with no Gram matrix. After a step d in some variables, each term stands at
/// u = Start + Columns·d, and the gradient is Slope + Columnsᵀ·max(u, kink). So a one-sided term switches off or on
/// where the objective's does, and the gradient at the point itself is exact however the columns are rounded.
/// </summary>
/// <param name="Columns">The terms' derivatives by each variable.</param>
/// <param name="Slope">The gradient at the point.</param>
/// <param name="Start">Zero, or for a term that is off, minus its distance from its kink.</param>
internal sealed record SumOfSquares(ShortColumn[] Columns, double[] Slope, TermValues Start)
{
    // Of the one-sided terms that are off, the model has the nearest: as many as are on, and at least so many.
    private const int LeastOff = 1000;

    /// <summary>The model of a loss over a matrix. The dense rows are further terms, and have no kinks.</summary>
    public static SumOfSquares Of(
        LinearMap map, int[] columns, LossModel loss, double[][] denseRows, double[] slope, ColumnPacker packer)
    {
        var smooth = Indices.Where(loss.Curvature.Length, row => loss.Curvature[row] > 0);
        var hinges = OnOrNear(loss.Hinges);
        var ofHinges = hinges.Select(hinge => hinge.Sign * Math.Sqrt(hinge.Curvature));
        double[] factors = [.. ofHinges, .. smooth.Select(row => Math.Sqrt(loss.Curvature[row]))];
        var (terms, places) = RowTerms.Of(map.Rows, [.. hinges.Select(hinge => hinge.Row), .. smooth], factors);
        var start = new TermValues(terms.Count + denseRows.Length);
        foreach (var (h, hinge) in hinges.Index())
        {
            var excess = Math.Sqrt(hinge.Curvature) * hinge.Excess;
            start.Set(places[h], value: Math.Min(excess, 0), kink: -Math.Max(excess, 0));
        }

        return new(packer.Pack(map, columns, terms, denseRows), slope, start);
    }

    private static Hinge[] OnOrNear(List<Hinge> hinges)
    {
        double[] excesses = [.. hinges.Select(hinge => hinge.Excess)];
        var on = excesses.Count(excess => excess > 0);
        var count = on + Math.Max(LeastOff, on);
        if (count >= hinges.Count)
        {
            return [.. hinges];
        }

        var cut = ArrayStatistics.OrderStatisticInplace(excesses, hinges.Count - count);
        return [.. hinges.Where(hinge => hinge.Excess > cut)];
    }
}
