using L0Notebooks.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace L0Notebooks;

/// <summary>An immutable matrix of finite numbers, dense or sparse, that compares by value. A MathNet matrix converts to one.</summary>
public abstract record LinearMap
{
    private protected LinearMap(int rows, int columns) => (Rows, Columns) = (rows, columns);

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>The number of entries stored.</summary>
    public long Entries => Stored.Length;

    /// <summary>The entries stored, column by column.</summary>
    internal abstract ReadOnlySpan<double> Stored { get; }

    /// <summary>Copies a MathNet matrix. A sparse one stays sparse.</summary>
    public static implicit operator LinearMap(Matrix<double> matrix) => Of(matrix);

    /// <summary>Copies a MathNet matrix. A sparse one stays sparse.</summary>
    public static LinearMap Of(Matrix<double> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.Storage.IsDense)
        {
            return new DenseMap(matrix.RowCount, matrix.ColumnCount, matrix.ToColumnMajorArray()).Checked();
        }

        var rows = matrix.Storage as SparseCompressedRowMatrixStorage<double> ?? SparseCompressedRowMatrixStorage<double>.OfMatrix(matrix.Storage);
        return SparseMap.OfRows(rows.RowCount, rows.ColumnCount, rows.RowPointers, rows.ColumnIndices, rows.Values).Checked();
    }

    /// <summary>A·x.</summary>
    public Vec Times(Vec x) => Vec.Own(Multiply(Require.Count(Columns, x).Raw));

    /// <summary>Aᵀ·y.</summary>
    public Vec TransposeTimes(Vec y) => Vec.Own(MultiplyTransposed(Require.Count(Rows, y).Raw));

    /// <summary>A copy as a MathNet matrix.</summary>
    public abstract Matrix<double> ToMatrix();

    /// <summary>The shape.</summary>
    public sealed override string ToString() => $"{Rows} × {Columns} matrix with {Entries} entries";

    /// <summary>A·x, reading only the columns where x is not zero. Coordinates past the last column are ignored.</summary>
    internal abstract double[] Multiply(double[] x);

    /// <summary>Aᵀ·y, on the given columns in their order or on all.</summary>
    internal double[] MultiplyTransposed(double[] y, int[]? columns = null) => EachColumn(columns, j => ColumnDot(j, y));

    /// <summary>The diagonal of AᵀDA.</summary>
    internal double[] Squares(double[] weights) => EachColumn(null, j => ColumnSquare(j, weights));

    /// <summary>The given rows, ascending, a few at a time.</summary>
    internal abstract IEnumerable<Panel> Panels(int[] columns, int[] rows);

    internal abstract double ColumnDot(int column, double[] y);

    internal abstract double ColumnSquare(int column, double[] weights);

    /// <summary>A copy of some rows, ascending.</summary>
    internal LinearMap OnRows(int[] rows)
    {
        if (this is SparseMap sparse)
        {
            return sparse.Renumbered(rows);
        }

        var dense = (DenseMap)this;
        return new DenseMap(rows.Length, Columns, Indices.All(Columns).SelectMany(j => rows.Select(i => dense.Column(j)[i])).ToArray());
    }

    /// <summary>This matrix, or an error that names its first entry that is not finite.</summary>
    internal LinearMap Checked()
    {
        // Zero times a finite number is zero, and times anything else is NaN.
        var (zeros, sound) = (new double[4096], true);
        Workers.Ranges((int)Entries, zeros.Length, Entries, (from, to) =>
        {
            if (Kernels.Widest.Dot(Stored[from..to], 0, zeros) != 0)
            {
                sound = false;
            }
        });
        if (!sound)
        {
            var at = 0;
            while (double.IsFinite(Stored[at]))
            {
                at++;
            }

            var (row, column) = this is SparseMap sparse ? (sparse.RowOf[at], Array.FindLastIndex(sparse.Starts, start => start <= at)) : (at % Rows, at / Rows);
            throw new ArgumentException($"The matrix holds NaN or an infinity at row {row}, column {column} (counted from 0).");
        }

        return this;
    }

    private double[] EachColumn(int[]? columns, Func<int, double> value)
    {
        var result = new double[columns?.Length ?? Columns];
        Workers.Ranges(result.Length, Math.Max(1, result.Length / 64), (double)Entries * result.Length / Math.Max(1, Columns), (from, to) =>
        {
            for (var i = from; i < to; i++)
            {
                result[i] = value(columns?[i] ?? i);
            }
        });
        return result;
    }
}
