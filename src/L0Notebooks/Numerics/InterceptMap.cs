using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Numerics;

/// <summary>A matrix with a column of ones after its last, without a copy.</summary>
internal sealed record InterceptMap(LinearMap Inner) : LinearMap(Inner.Rows, Inner.Columns + 1)
{
    internal override ReadOnlySpan<double> Stored => Inner.Stored;

    public override Matrix<double> ToMatrix() =>
        Inner.ToMatrix().InsertColumn(Inner.Columns, Vector<double>.Build.Dense(Rows, 1));

    internal override double[] Multiply(double[] x) => Array.ConvertAll(Inner.Multiply(x), z => z + x[^1]);

    internal override double ColumnDot(int column, double[] y) =>
        column < Inner.Columns ? Inner.ColumnDot(column, y) : y.Sum();

    internal override double ColumnSquare(int column, double[] weights) =>
        column < Inner.Columns ? Inner.ColumnSquare(column, weights) : weights.Sum();

    internal override IEnumerable<Panel> Panels(int[] columns, int[] rows)
    {
        // Another column holds the place, and is then overwritten.
        var place = Array.IndexOf(columns, Inner.Columns);
        foreach (var panel in Inner.Panels(Array.ConvertAll(columns, j => j % Inner.Columns), rows))
        {
            for (var p = 0; p < panel.Rows.Length && place >= 0; p++)
            {
                panel.Cells[p * columns.Length + place] = 1;
            }

            yield return place < 0 ? panel : panel with { Touched = [.. panel.Touched.Union([place]).Order()] };
        }
    }
}
