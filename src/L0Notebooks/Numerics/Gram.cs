using System.Runtime.CompilerServices;

namespace L0Notebooks.Numerics;

/// <summary>
/// AᵀDA on a changing set of columns under changing row weights D. It is updated by the rows whose weight changed
/// and the columns that are new, a panel of rows at a time, so a sparse A is never made dense as a whole.
/// </summary>
internal sealed class Gram(LinearMap map, CancellationToken stop = default)
{
    // Up to this order, packing panels takes longer than the inner products of dense columns.
    private const int MostForDots = 40;

    // The product of a panel that touches only some columns, on those. It is all zeros between panels.
    private readonly Triangle part = new(0);
    private double[] weights = new double[map.Rows];

    public LinearMap Map => map;

    /// <summary>The columns in the order of <see cref="Matrix"/>.</summary>
    public int[] Columns { get; private set; } = [];

    public Triangle Matrix { get; } = new(0);

    /// <summary>Some row weights, with those that it has already in place of any that are within a share.</summary>
    public double[] Affordable(double[] rowWeights, double share)
    {
        if (share == 0)
        {
            return rowWeights;
        }

        var taken = new double[weights.Length];
        for (var r = 0; r < taken.Length; r++)
        {
            taken[r] = Math.Abs(weights[r] - rowWeights[r]) <= share * rowWeights[r] ? weights[r] : rowWeights[r];
        }

        return taken;
    }

    public void Update(int[] wanted, double[] rowWeights)
    {
        var change = new double[weights.Length];
        var changed = 0;
        var active = 0;
        for (var r = 0; r < change.Length; r++)
        {
            change[r] = rowWeights[r] - weights[r];
            changed += change[r] != 0 ? 1 : 0;
            active += rowWeights[r] != 0 ? 1 : 0;
        }

        var set = wanted.ToHashSet();
        var isWorthUpdating = 2 * changed <= active;
        var kept = isWorthUpdating ? Indices.Where(Columns.Length, i => set.Contains(Columns[i])) : [];
        int[] old = [.. kept.Select(i => Columns[i])];
        Matrix.Keep(kept, kept.Length);
        Add(old, change, 0);
        Columns = [.. old, .. wanted.Except(old).Order()];
        Matrix.Keep(Indices.All(old.Length), Columns.Length);
        Add(Columns, rowWeights, old.Length);
        weights = rowWeights;
    }

    private void Add(int[] columns, double[] rowWeights, int firstRow)
    {
        if (firstRow == columns.Length)
        {
            return;
        }

        var rows = Indices.NonZero(rowWeights);
        if (map.IsDense && columns.Length <= MostForDots && 2 * rows.Length > rowWeights.Length)
        {
            AddByDots(columns, rowWeights, firstRow);
            return;
        }

        foreach (var panel in map.Panels(columns, rows))
        {
            stop.ThrowIfCancellationRequested();
            double[] scale = [.. panel.Rows.Select(r => rowWeights[r])];
            var touched = panel.Touched;
            if (touched.Length == columns.Length)
            {
                Matrix.AddOuter(panel.Cells, columns.Length, scale, scale.Length, firstRow);
                continue;
            }

            var first = touched.Count(j => j < firstRow);
            part.Resize(touched.Length);
            part.AddOuter(panel.Cells, touched.Length, scale, scale.Length, first, whenDone: row => Move(row, touched));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddByDots(int[] columns, double[] rowWeights, int firstRow)
    {
        for (var i = 0; i < columns.Length; i++)
        {
            stop.ThrowIfCancellationRequested();
            var weighted = map.CopyColumn(columns[i]);
            for (var r = 0; r < weighted.Length; r++)
            {
                weighted[r] *= rowWeights[r];
            }

            for (var j = Math.Max(i, firstRow); j < columns.Length; j++)
            {
                Matrix[j, i] += map.ColumnDot(columns[j], weighted);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(int row, int[] touched)
    {
        var source = part.Row(row);
        var target = Matrix.Row(touched[row]);
        var places = touched.AsSpan(0, source.Length);
        for (var j = 0; j < places.Length; j++)
        {
            target[places[j]] += source[j];
        }

        source.Clear();
    }
}

/// <summary>Some rows of a matrix on some columns, dense and row by row. The reader may overwrite them.</summary>
/// <param name="Rows">The rows held.</param>
/// <param name="Cells">One stretch a row, on the touched columns alone. Valid until the next panel.</param>
/// <param name="Touched">The positions in that list which hold any entry, ascending.</param>
internal sealed record Panel(int[] Rows, double[] Cells, int[] Touched)
{
    public const int Depth = 192;
}
