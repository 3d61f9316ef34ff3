using System.Runtime.CompilerServices;

namespace L0Notebooks.Numerics;

/// <summary>
/// A sparse matrix's entries as runs of consecutive rows, each at most one vector long. A dose matrix is made of such
/// runs, and a run takes one masked vector operation where its entries would each take a gather.
/// </summary>
internal sealed class Runs
{
    /// <summary>A run is its first row shifted up by this many bits, plus its length less one.</summary>
    public const int LengthBits = 3;

    // A run's first row must fit in the bits that its length leaves.
    private const int RowLimit = 1 << (32 - LengthBits);

    // Runs that are on average no longer than this are slower than gathers.
    private const double ShortestWorthwhile = 2.5;

    // Enough columns to estimate that average.
    private const int SampledColumns = 64;

    private const int ColumnsPerTask = 512;

    private readonly uint[][] byColumn;

    private Runs(uint[][] byColumn) => this.byColumn = byColumn;

    /// <summary>A column's runs. There are none where a whole vector could reach past the end of an array.</summary>
    public uint[] this[int column] => byColumn[column];

    /// <summary>The runs, or null where a sample shows them to be too short to pay.</summary>
    public static Runs? Of(SparseMap map, int lanes)
    {
        if (map.Rows >= RowLimit || AreTooShort(map, lanes))
        {
            return null;
        }

        var byColumn = new uint[map.Columns][];
        var longestColumn = Enumerable.Range(0, map.Columns).Max(j => RowsOf(map, j).Length);
        Workers.Ranges(map.Columns, ColumnsPerTask, map.Entries, (from, to) =>
        {
            var scratch = new uint[longestColumn];
            for (var j = from; j < to; j++)
            {
                var rows = RowsOf(map, j);
                var rowsFit = !rows.IsEmpty && rows[^1] + lanes <= map.Rows;
                var valuesFit = (long)map.Starts[j + 1] + lanes <= map.Values.Length;
                byColumn[j] = rowsFit && valuesFit ? scratch[..Split(rows, lanes, scratch)] : [];
            }
        });
        return new(byColumn);
    }

    private static ReadOnlySpan<int> RowsOf(SparseMap map, int column) =>
        map.RowOf.AsSpan(map.Starts[column]..map.Starts[column + 1]);

    private static bool AreTooShort(SparseMap map, int lanes)
    {
        var sampled = Math.Min(SampledColumns, map.Columns);
        var entries = 0.0;
        var runs = 0.0;
        for (var i = 0; i < sampled; i++)
        {
            var rows = RowsOf(map, (int)((long)i * map.Columns / sampled));
            entries += rows.Length;
            runs += Split(rows, lanes, new uint[rows.Length]);
        }

        return entries <= ShortestWorthwhile * runs;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Split(ReadOnlySpan<int> rows, int lanes, uint[] runs)
    {
        var count = 0;
        for (var k = 0; k < rows.Length;)
        {
            var longest = Math.Min(lanes, rows.Length - k);
            var length = 1;
            while (length < longest && rows[k + length] == rows[k] + length)
            {
                length++;
            }

            runs[count] = ((uint)rows[k] << LengthBits) + (uint)length - 1;
            count++;
            k += length;
        }

        return count;
    }
}
