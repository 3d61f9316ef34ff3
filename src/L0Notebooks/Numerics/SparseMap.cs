using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Numerics;

/// <summary>A sparse matrix in compressed columns, each with its rows strictly ascending.</summary>
internal sealed unsafe partial record SparseMap : LinearMap
{
    // A huge page of row numbers.
    private const int EntriesPerTask = 1 << 19;

    private readonly Lazy<Runs?> runs;

    /// <summary>Takes over the arrays. The kernels read them unchecked, so their structure is checked here.</summary>
    public SparseMap(int rows, int columns, int[] starts, int[] rowOf, double[] values)
        : base(rows, columns)
    {
        RequireStarts(starts, columns, Math.Min(rowOf.Length, values.Length));
        Starts = starts;
        RowOf = rowOf;
        Values = values;
        runs = new(() => Runs.Of(this, Kernels.Widest.Lanes));
        if (FirstDisordered(rows, starts, rowOf) is { } column)
        {
            throw new ArgumentException(
                $"Column {column} of the sparse matrix has a row index that is out of order " +
                $"or outside its {rows} rows.");
        }
    }

    public int[] Starts { get; }

    public int[] RowOf { get; }

    public double[] Values { get; }

    internal override ReadOnlySpan<double> Stored => Values.AsSpan(0, Starts[Columns]);

    private ReadOnlySpan<int> StoredRows => RowOf.AsSpan(0, (int)Entries);

    /// <summary>
    /// The matrix on the rows that hold entries, and each old row's new number or −1. Where most do, it is this matrix.
    /// </summary>
    public (LinearMap Map, int[] RowOf) WithoutEmptyRows()
    {
        var holdsEntries = new bool[Rows];
        Workers.Ranges((int)Entries, EntriesPerTask, Entries, (from, to) => Mark(StoredRows[from..to], holdsEntries));
        var kept = Indices.Where(Rows, row => holdsEntries[row]);
        if (kept.Length > Rows / 3)
        {
            return (this, Indices.All(Rows));
        }

        var renumbered = Fresh.Uncleared<int>(Rows);
        Array.Fill(renumbered, -1);
        foreach (var (number, row) in kept.Index())
        {
            renumbered[row] = number;
        }

        var rowOf = Fresh.Uncleared<int>((int)Entries);
        Workers.Ranges(rowOf.Length, EntriesPerTask, Entries, (from, to) =>
            Renumber(StoredRows[from..to], renumbered, rowOf.AsSpan(from..to)));
        return (new SparseMap(kept.Length, Columns, Starts, rowOf, Values), renumbered);
    }

    /// <summary>The matrix with a number taken off each column's stored entries.</summary>
    public SparseMap Less(double[] shifts)
    {
        var shifted = Indices.NonZero(shifts);
        if (shifted.Length == 0)
        {
            return this;
        }

        double[] values = [.. Values];
        foreach (var j in shifted)
        {
            var column = values.AsSpan(Starts[j]..Starts[j + 1]);
            Kernels.Widest.Add(-1, Vec.Filled(column.Length, shifts[j]).Span, 0, column);
        }

        return new(Rows, Columns, Starts, RowOf, values);
    }

    /// <summary>A copy of some rows, ascending.</summary>
    public SparseMap Renumbered(int[] rows)
    {
        var columnOf = Expand(Starts, Columns, (int)Entries);
        int NewRow(int entry) => Array.BinarySearch(rows, RowOf[entry]);
        var kept = Indices.Where((int)Entries, k => NewRow(k) >= 0);
        int[] keptRows = [.. kept.Select(NewRow)];
        int[] keptColumns = [.. kept.Select(k => columnOf[k])];
        return OfTriplets(rows.Length, Columns, keptRows, keptColumns, Values.Pick(kept));
    }

    // The compressed columns of a matrix are the compressed rows of its transpose.
    public override Matrix<double> ToMatrix()
    {
        var entries = (int)Entries;
        var transpose = Matrix<double>.Build.SparseFromCompressedSparseRowFormat(
            Columns, Rows, entries, [.. Starts], RowOf[..entries], Values[..entries]);
        return transpose.Transpose();
    }

    public bool Equals(SparseMap? other) =>
        base.Equals(other)
        && Starts.AsSpan().SequenceEqual(other.Starts)
        && StoredRows.SequenceEqual(other.StoredRows)
        && Stored.SequenceEqual(other.Stored);

    public override int GetHashCode() => base.GetHashCode();

    internal override double[] Multiply(double[] x)
    {
        var used = Array.FindAll(Indices.NonZero(x), j => j < Columns);
        var operations = used.Sum(j => (double)(Starts[j + 1] - Starts[j]));
        return PartialSums.Of(Rows, used.Length, operations, (from, to, sum) =>
        {
            foreach (var j in used.AsSpan(from..to))
            {
                AddColumn(j, x[j], sum);
            }
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override double ColumnDot(int column, double[] y)
    {
        nint k = Starts[column];
        nint end = Starts[column + 1];
        fixed (int* r = RowOf)
        fixed (double* v = Values, dense = y.AsSpan(0, Rows))
        {
            if (runs.Value?[column] is [_, ..] whole)
            {
                return Kernels.Widest.DotRuns(whole, v + k, dense);
            }

            Vector128<double> s0 = default, s1 = default;
            for (; k + 4 <= end; k += 4)
            {
                var y0 = Vector128.Create(dense[(uint)r[k]], dense[(uint)r[k + 1]]);
                s0 = Vector128.MultiplyAddEstimate(Vector128.Load(v + k), y0, s0);
                var y1 = Vector128.Create(dense[(uint)r[k + 2]], dense[(uint)r[k + 3]]);
                s1 = Vector128.MultiplyAddEstimate(Vector128.Load(v + k + 2), y1, s1);
            }

            var sum = Vector128.Sum(s0 + s1);
            for (; k < end; k++)
            {
                sum += v[k] * dense[r[k]];
            }

            return sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override double ColumnSquare(int column, double[] weights)
    {
        var sum = 0.0;
        for (var k = Starts[column]; k < Starts[column + 1]; k++)
        {
            sum += weights[RowOf[k]] * Values[k] * Values[k];
        }

        return sum;
    }

    // Writing only where it changes something lets the threads share the marks' cache lines.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Mark(ReadOnlySpan<int> rows, bool[] marks)
    {
        foreach (var row in rows)
        {
            if (!marks[row])
            {
                marks[row] = true;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Renumber(ReadOnlySpan<int> rows, int[] numbers, Span<int> renumbered)
    {
        for (var k = 0; k < rows.Length; k++)
        {
            renumbered[k] = numbers[rows[k]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddColumn(int column, double factor, double[] sum)
    {
        nint k = Starts[column];
        nint end = Starts[column + 1];
        fixed (int* r = RowOf)
        fixed (double* v = Values, dense = sum)
        {
            if (runs.Value?[column] is [_, ..] whole)
            {
                Kernels.Widest.AddRuns(factor, whole, v + k, dense);
                return;
            }

            var f = Vector128.Create(factor);
            for (; k + 2 <= end; k += 2)
            {
                var a = dense + (uint)r[k];
                var b = dense + (uint)r[k + 1];
                var pair = Vector128.MultiplyAddEstimate(f, Vector128.Load(v + k), Vector128.Create(*a, *b));
                *a = pair[0];
                *b = pair[1];
            }

            if (k < end)
            {
                dense[r[k]] = double.MultiplyAddEstimate(factor, v[k], dense[r[k]]);
            }
        }
    }
}
