using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace L0Notebooks.Numerics;

/// <summary>Makes short columns in memory that it keeps, so those of one call are valid until the next.</summary>
internal sealed class ColumnPacker
{
    private const int Height = ShortColumn.Height;

    // Each task has pages of its own, so more tasks would leave more memory unused.
    private const int Tasks = 4;

    private readonly Shelf[] shelves = [.. Enumerable.Range(0, Tasks).Select(_ => new Shelf())];

    /// <summary>Some columns of a matrix on some terms, with some dense rows under those.</summary>
    public ShortColumn[] Pack(LinearMap map, int[] columns, RowTerms terms, double[][] denseRows)
    {
        var packed = new ShortColumn[columns.Length];
        Workers.For(Tasks, (double)terms.Count * columns.Length, task =>
        {
            var shelf = shelves[task];
            shelf.Empty(terms.Count + denseRows.Length + Height);
            for (var i = task; i < columns.Length; i += Tasks)
            {
                foreach (var stretch in map.Stretches(columns[i]))
                {
                    shelf.Append(stretch, terms);
                }

                foreach (var row in Indices.Where(denseRows.Length, row => denseRows[row][i] != 0))
                {
                    shelf.Append(terms.Count + row, denseRows[row][i]);
                }

                packed[i] = shelf.EndColumn();
            }
        });
        return packed;
    }

    // Holds columns end to end, in pages of at least so many blocks.
    private sealed class Shelf
    {
        private const int PageBlocks = 1 << 19;

        private readonly List<(int[] Tops, short[] Cells)> pages = [];
        private int page, filled;

        // The column in the making.
        private int[] tops = [];
        private float[] entries = [];
        private int blocks;

        public void Empty(int rows)
        {
            page = 0;
            filled = 0;
            if (entries.Length < rows)
            {
                entries = new float[2 * rows];
                tops = new int[2 * rows / Height];
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Append(Stretch stretch, RowTerms terms)
        {
            var rows = stretch.Rows.Span;
            var values = stretch.Values.Span;
            var starts = terms.Starts.AsSpan(stretch.Top);
            var factors = terms.Factors;
            for (var k = 0; k < rows.Length; k++)
            {
                var end = starts[rows[k] + 1];
                for (var term = starts[rows[k]]; term < end; term++)
                {
                    Append(term, values[k] * factors[term]);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Append(int row, double value)
        {
            var top = row & -Height;
            if (blocks == 0 || tops[blocks - 1] != top)
            {
                tops[blocks] = top;
                blocks++;
            }

            entries[(blocks - 1) * Height + (row - top)] = (float)value;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public ShortColumn EndColumn()
        {
            var own = MemoryMarshal.Cast<float, Vector256<float>>(entries.AsSpan(0, blocks * Height));
            var largest = Largest(own);
            var (ownTops, cells) = Reserve();
            tops.AsSpan(0, blocks).CopyTo(ownTops);
            var shorts = MemoryMarshal.Cast<short, Vector128<short>>(cells.AsSpan());
            var squares = Vector256<float>.Zero;
            for (var k = 0; k < own.Length; k++)
            {
                var rounded = Vector256.Round(own[k] / largest * short.MaxValue);
                var whole = Vector256.ConvertToInt32Native(rounded);
                shorts[k] = Vector128.Narrow(whole.GetLower(), whole.GetUpper());
                squares += rounded * rounded;
            }

            own.Clear();
            blocks = 0;
            var unit = (double)largest / short.MaxValue;
            return new(ownTops, cells, unit, unit * unit * Vector256.Sum(squares));
        }

        // It is never zero, so that it can be divided by.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static float Largest(Span<Vector256<float>> blocks)
        {
            var lanes = Vector256.Create(float.Epsilon);
            foreach (var block in blocks)
            {
                lanes = Vector256.MaxNative(lanes, Vector256.Abs(block));
            }

            var largest = 0f;
            for (var lane = 0; lane < Height; lane++)
            {
                largest = Math.Max(largest, lanes[lane]);
            }

            return largest;
        }

        private (ArraySegment<int> Tops, ArraySegment<short> Cells) Reserve()
        {
            while (page < pages.Count && filled + blocks > pages[page].Tops.Length)
            {
                page++;
                filled = 0;
            }

            if (page == pages.Count)
            {
                var length = Math.Max(PageBlocks, blocks);
                pages.Add((Fresh.Uncleared<int>(length), Fresh.Uncleared<short>(length * Height)));
            }

            var first = filled;
            filled += blocks;
            return (new(pages[page].Tops, first, blocks), new(pages[page].Cells, first * Height, blocks * Height));
        }
    }
}
