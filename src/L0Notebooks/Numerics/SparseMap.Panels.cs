using System.Buffers;
using System.Runtime.CompilerServices;

namespace L0Notebooks.Numerics;

// Reads a sparse matrix by rows, a panel at a time.
internal sealed partial record SparseMap
{
    internal override IEnumerable<Panel> Panels(int[] columns, int[] rows)
    {
        var reader = new PanelReader(this, columns, rows);
        var cells = ArrayPool<double>.Shared.Rent(Math.Min(Panel.Depth, rows.Length) * columns.Length);
        foreach (var some in rows.Chunk(Panel.Depth))
        {
            yield return reader.Next(some, cells);
        }

        ArrayPool<double>.Shared.Return(cells);
    }

    // Each column has a cursor, which rests on its next entry in a wanted row. So the columns that a panel touches are
    // known before any is read, and only those are.
    private sealed class PanelReader
    {
        private const int Ended = int.MaxValue;

        private readonly SparseMap map;
        private readonly int[] columns, cursors, nextRows;
        private readonly double entriesPerPanel;

        // For each wanted row its place in its panel, counted from 1.
        private readonly short[] places;

        public PanelReader(SparseMap map, int[] columns, int[] rows)
        {
            this.map = map;
            this.columns = columns;
            cursors = Array.ConvertAll(columns, j => map.Starts[j]);
            nextRows = new int[columns.Length];
            places = new short[map.Rows];
            for (var i = 0; i < rows.Length; i++)
            {
                places[rows[i]] = (short)(i % Panel.Depth + 1);
            }

            var entries = (double)map.Entries * columns.Length / Math.Max(1, map.Columns);
            entriesPerPanel = entries * Panel.Depth / Math.Max(Panel.Depth, rows.Length);
            Workers.Ranges(columns.Length, ColumnsPerTask, entriesPerPanel, (from, to) =>
            {
                for (var i = from; i < to; i++)
                {
                    Read(i, lastRow: -1, [], stride: 0);
                }
            });
        }

        public Panel Next(int[] rows, double[] cells)
        {
            var last = rows[^1];
            var touched = Indices.Where(columns.Length, i => nextRows[i] <= last);
            var stride = touched.Length;
            Workers.Ranges(stride, ColumnsPerTask, 8 * (entriesPerPanel + rows.Length * stride), (from, to) =>
            {
                for (var p = 0; p < rows.Length; p++)
                {
                    cells.AsSpan(p * stride + from, to - from).Clear();
                }

                for (var i = from; i < to; i++)
                {
                    Read(touched[i], last, cells.AsSpan(i), stride);
                }
            });
            return new(rows, cells, touched);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Read(int i, int lastRow, Span<double> cells, int stride)
        {
            var rowOf = map.RowOf.AsSpan(0, map.Starts[columns[i] + 1]);
            var values = map.Values;
            var placeOf = places;
            var k = cursors[i];
            for (; k < rowOf.Length; k++)
            {
                var place = placeOf[rowOf[k]];
                if (place == 0)
                {
                    continue;
                }

                if (rowOf[k] > lastRow)
                {
                    break;
                }

                cells[(place - 1) * stride] = values[k];
            }

            cursors[i] = k;
            nextRows[i] = k < rowOf.Length ? rowOf[k] : Ended;
        }
    }
}
