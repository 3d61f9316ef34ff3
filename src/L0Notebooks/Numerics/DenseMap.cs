using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace L0Notebooks.Numerics;

/// <summary>A dense matrix, column by column, with a shift taken off each column as it is read.</summary>
internal sealed record DenseMap : LinearMap
{
    /// <summary>Takes over <paramref name="cells"/>.</summary>
    public DenseMap(int rows, int columns, ReadOnlyMemory<double> cells)
        : base(rows, columns)
    {
        Cells = cells;
        Shifts = new double[columns];
    }

    public ReadOnlyMemory<double> Cells { get; }

    public double[] Shifts { get; init; }

    internal override ReadOnlySpan<double> Stored => Cells.Span;

    public ReadOnlySpan<double> Column(int j) => Cells.Span.Slice(j * Rows, Rows);

    public override Matrix ToMatrix() => Matrix.Build.Dense(Rows, Columns, (i, j) => Column(j)[i] - Shifts[j]);

    public bool Equals(DenseMap? other) =>
        base.Equals(other) && Stored.SequenceEqual(other.Stored) && Shifts.AsSpan().SequenceEqual(other.Shifts);

    public override int GetHashCode() => base.GetHashCode();

    internal override bool IsDense => true;

    internal override double[] CopyColumn(int column)
    {
        var copy = new double[Rows];
        Kernels.Widest.Add(1, Column(column), Shifts[column], copy);
        return copy;
    }

    internal override double[] Multiply(double[] x)
    {
        var used = Array.FindAll(Indices.NonZero(x), j => j < Columns);
        var factors = x.Pick(used);
        var shifts = Shifts.Pick(used);
        var starts = Array.ConvertAll(used, j => j * Rows);
        return PartialSums.Of(Rows, used.Length, (double)Rows * used.Length, (from, to, sum) =>
            Kernels.Widest.Combine(
                factors.AsSpan(from..to), Stored, starts.AsSpan(from), shifts.AsSpan(from), sum.AsSpan(0, Rows)));
    }

    internal override double ColumnDot(int column, double[] y) => Kernels.Widest.Dot(Column(column), Shifts[column], y);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override double ColumnSquare(int column, double[] weights)
    {
        var a = Column(column);
        var shift = Shifts[column];
        var sums = Vector<double>.Zero;
        var i = 0;
        for (; i + Vector<double>.Count <= a.Length; i += Vector<double>.Count)
        {
            var centred = new Vector<double>(a[i..]) - new Vector<double>(shift);
            sums += new Vector<double>(weights, i) * centred * centred;
        }

        var sum = Vector.Sum(sums);
        for (; i < a.Length; i++)
        {
            sum += weights[i] * (a[i] - shift) * (a[i] - shift);
        }

        return sum;
    }

    internal override IEnumerable<Panel> Panels(int[] columns, int[] rows)
    {
        var count = Math.Min(Panel.Depth, rows.Length) * columns.Length;
        var cells = ArrayPool<double>.Shared.Rent(count);
        var all = Indices.All(columns.Length);
        foreach (var some in rows.Chunk(Panel.Depth))
        {
            Workers.Ranges(columns.Length, ColumnsPerTask, 4.0 * count, (from, to) =>
                Fill(columns, from, to, some, cells));
            yield return new Panel(some, cells, all);
        }

        ArrayPool<double>.Shared.Return(cells);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int[] columns, int from, int to, int[] rows, double[] cells)
    {
        for (var i = from; i < to; i++)
        {
            var column = Column(columns[i]);
            var shift = Shifts[columns[i]];
            for (var p = 0; p < rows.Length; p++)
            {
                cells[p * columns.Length + i] = column[rows[p]] - shift;
            }
        }
    }
}
