using System.Numerics;
using System.Runtime.CompilerServices;

namespace L0Notebooks.Numerics;

// Builds a sparse matrix from the usual layouts, and checks its structure.
internal sealed partial record SparseMap
{
    /// <summary>From compressed columns, which are sorted only if they need it.</summary>
    public static SparseMap OfColumns(int rows, int columns, int[] starts, int[] rowOf, double[] values)
    {
        var entries = Math.Min(rowOf.Length, values.Length);
        RequireStarts(starts, columns, entries);
        return FirstDisordered(rows, starts, rowOf) is null
            ? new(rows, columns, starts, rowOf, values)
            : OfTriplets(rows, columns, rowOf, Expand(starts, columns, entries), values);
    }

    /// <summary>From compressed rows.</summary>
    public static SparseMap OfRows(int rows, int columns, int[] starts, int[] columnOf, double[] values) =>
        OfTriplets(rows, columns, Expand(starts, rows, Math.Min(columnOf.Length, values.Length)), columnOf, values);

    /// <summary>From entries in any order. Repeated ones are added up.</summary>
    public static SparseMap OfTriplets(int rows, int columns, int[] rowOf, int[] columnOf, double[] values)
    {
        var count = Math.Min(rowOf.Length, columnOf.Length);
        var starts = ColumnStarts(columnOf, count, columns);
        var ends = starts[..columns];
        var sortedRows = new int[count];
        var sorted = new double[count];
        for (var k = 0; k < count; k++)
        {
            var at = ends[columnOf[k]];
            sortedRows[at] = rowOf[k];
            sorted[at] = values[k];
            ends[columnOf[k]] = at + 1;
        }

        SortAndMerge(starts, ends, sortedRows, sorted);
        return new(rows, columns, starts, sortedRows, sorted);
    }

    /// <summary>Where each column starts once the entries are in the order of their columns.</summary>
    private static int[] ColumnStarts(int[] columnOf, int count, int columns)
    {
        var starts = new int[columns + 1];
        for (var k = 0; k < count; k++)
        {
            var column = columnOf[k];
            if ((uint)column >= columns)
            {
                throw new ArgumentException(
                    $"The sparse matrix has {columns} columns but an entry in column {column} (counted from 0).");
            }

            starts[column + 1]++;
        }

        for (var j = 0; j < columns; j++)
        {
            starts[j + 1] += starts[j];
        }

        return starts;
    }

    /// <summary>Sorts each column by row, adds up repeated entries and closes the gaps, all in place.</summary>
    private static void SortAndMerge(int[] starts, int[] ends, int[] rowOf, double[] values)
    {
        var from = 0;
        var filled = 0;
        for (var j = 0; j < ends.Length; j++)
        {
            Array.Sort(rowOf, values, from, ends[j] - from);
            for (var k = from; k < ends[j]; k++)
            {
                var repeated = filled > starts[j] && rowOf[filled - 1] == rowOf[k];
                var at = repeated ? filled - 1 : filled;
                rowOf[at] = rowOf[k];
                values[at] = values[k] + (repeated ? values[at] : 0);
                filled = at + 1;
            }

            starts[j + 1] = filled;
            from = ends[j];
        }
    }

    /// <summary>The outer index of each entry of a compressed matrix.</summary>
    private static int[] Expand(int[] starts, int count, int entries)
    {
        RequireStarts(starts, count, entries);
        var outer = new int[starts[count]];
        for (var i = 0; i < count; i++)
        {
            outer.AsSpan(starts[i]..starts[i + 1]).Fill(i);
        }

        return outer;
    }

    private static void RequireStarts(int[] starts, int count, int entries)
    {
        var spansTheEntries = starts.Length == count + 1L && starts[0] == 0 && starts[count] <= entries;
        var neverFalls = starts.Zip(starts.Skip(1)).All(pair => pair.First <= pair.Second);
        Require.That(spansTheEntries && neverFalls, $"The sparse matrix's index pointers do not match its size.");
    }

    private static int? FirstDisordered(int rows, int[] starts, int[] rowOf)
    {
        var ascends = new bool[starts.Length - 1];
        Workers.Ranges(ascends.Length, ColumnsPerTask, starts[^1], (from, to) =>
        {
            for (var j = from; j < to; j++)
            {
                ascends[j] = Ascends(rowOf.AsSpan(starts[j]..starts[j + 1]), rows);
            }
        });
        return Array.IndexOf(ascends, false) is >= 0 and var column ? column : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Ascends(ReadOnlySpan<int> indices, int limit)
    {
        var k = 1;
        for (; k + Vector<int>.Count <= indices.Length; k += Vector<int>.Count)
        {
            if (Vector.LessThanOrEqualAny(new Vector<int>(indices[k..]), new Vector<int>(indices[(k - 1)..])))
            {
                return false;
            }
        }

        for (; k < indices.Length; k++)
        {
            if (indices[k] <= indices[k - 1])
            {
                return false;
            }
        }

        return indices.IsEmpty || (indices[0] >= 0 && indices[^1] < limit);
    }
}
