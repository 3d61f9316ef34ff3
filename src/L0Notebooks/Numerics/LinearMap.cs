using L0Notebooks.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace L0Notebooks;

/// <summary>
/// An immutable matrix of finite numbers, dense or sparse, that compares by value. A MathNet matrix converts to one,
/// and so does a two-dimensional array.
/// </summary>
public abstract record LinearMap
{
    /// <summary>The columns that one task copies into a panel: enough to repay handing it out.</summary>
    private protected const int ColumnsPerTask = 128;

    // A pass over all columns is cut into about this many tasks, so that uneven ones even out.
    private const int TasksPerPass = 64;

    // The entries that one task checks, against zeros that stay in the cache.
    private const int EntriesPerCheck = 4096;

    private protected LinearMap(int rows, int columns)
    {
        Rows = rows;
        Columns = columns;
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>The number of entries stored.</summary>
    public long Entries => Stored.Length;

    /// <summary>Whether every entry is stored.</summary>
    internal virtual bool IsDense => false;

    /// <summary>The entries stored, column by column.</summary>
    internal abstract ReadOnlySpan<double> Stored { get; }

    /// <summary>Copies a MathNet matrix. A sparse one stays sparse.</summary>
    public static implicit operator LinearMap(Matrix<double> matrix) => Of(matrix);

    /// <summary>Copies an array that is indexed by row and then by column.</summary>
    public static implicit operator LinearMap(double[,] cells)
    {
        ArgumentNullException.ThrowIfNull(cells);
        return Of(Matrix<double>.Build.DenseOfArray(cells));
    }

    /// <summary>Copies a MathNet matrix. A sparse one stays sparse.</summary>
    public static LinearMap Of(Matrix<double> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.Storage.IsDense)
        {
            return new DenseMap(matrix.RowCount, matrix.ColumnCount, matrix.ToColumnMajorArray()).Checked();
        }

        var rows = matrix.Storage as SparseCompressedRowMatrixStorage<double>
            ?? SparseCompressedRowMatrixStorage<double>.OfMatrix(matrix.Storage);
        var map = SparseMap.OfRows(rows.RowCount, rows.ColumnCount, rows.RowPointers, rows.ColumnIndices, rows.Values);
        return map.Checked();
    }

    /// <summary>A·x.</summary>
    public Vec Times(Vec x) => Vec.Own(Multiply(Require.Count(Columns, x).Raw));

    /// <summary>Aᵀ·y.</summary>
    public Vec TransposeTimes(Vec y) => Vec.Own(MultiplyTransposed(Require.Count(Rows, y).Raw));

    /// <summary>A copy as a MathNet matrix.</summary>
    public abstract Matrix<double> ToMatrix();

    /// <summary>A copy as an array that is indexed by row and then by column, zeros included.</summary>
    public double[,] ToArray() => ToMatrix().ToArray();

    /// <summary>The shape.</summary>
    public sealed override string ToString() => $"{Rows} × {Columns} matrix with {Entries} entries";

    /// <summary>
    /// A·x, reading only the columns where x is not zero. Coordinates past the last column are ignored.
    /// </summary>
    internal abstract double[] Multiply(double[] x);

    /// <summary>Aᵀ·y, on the given columns in their order or on all.</summary>
    internal virtual double[] MultiplyTransposed(double[] y, int[]? columns = null) =>
        EachColumn(columns, j => ColumnDot(j, y));

    /// <summary>One column, with its zeros.</summary>
    internal virtual double[] CopyColumn(int column) => Multiply(Vec.Axis(Columns, column).Raw);

    /// <summary>One column's entries, from the top down.</summary>
    internal virtual IEnumerable<Stretch> Stretches(int column) => [new(0, Indices.All(Rows), CopyColumn(column))];

    /// <summary>The diagonal of AᵀDA.</summary>
    internal virtual double[] Squares(double[] weights) => EachColumn(null, j => ColumnSquare(j, weights));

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
        var cells = Indices.All(Columns).SelectMany(j => rows.Select(i => dense.Column(j)[i])).ToArray();
        return new DenseMap(rows.Length, Columns, cells);
    }

    /// <summary>This matrix, or an error that names its first entry that is not finite.</summary>
    internal LinearMap Checked()
    {
        if (IsFinite())
        {
            return this;
        }

        var at = 0;
        while (double.IsFinite(Stored[at]))
        {
            at++;
        }

        var (row, column) = PlaceOf(at);
        throw new ArgumentException(
            $"The matrix holds NaN or an infinity at row {row}, column {column} (counted from 0).");
    }

    // Zero times a finite number is zero, and times anything else is NaN.
    private bool IsFinite()
    {
        var zeros = new double[EntriesPerCheck];
        var finite = true;
        Workers.Ranges((int)Entries, zeros.Length, Entries, (from, to) =>
        {
            if (Kernels.Widest.Dot(Stored[from..to], 0, zeros) != 0)
            {
                finite = false;
            }
        });
        return finite;
    }

    private (int Row, int Column) PlaceOf(int entry) => this is SparseMap sparse
        ? (sparse.RowOf[entry], Array.FindLastIndex(sparse.Starts, start => start <= entry))
        : (entry % Rows, entry / Rows);

    private double[] EachColumn(int[]? columns, Func<int, double> value)
    {
        var result = new double[columns?.Length ?? Columns];
        var operations = (double)Entries * result.Length / Math.Max(1, Columns);
        Workers.Ranges(result.Length, Math.Max(1, result.Length / TasksPerPass), operations, (from, to) =>
        {
            for (var i = from; i < to; i++)
            {
                result[i] = value(columns?[i] ?? i);
            }
        });
        return result;
    }
}
