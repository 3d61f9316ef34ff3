using L0Notebooks.Numerics;
using L0Notebooks.Tests.Descent;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Tests.Numerics;

public class ShortColumnTests
{
    // A rounded entry is off by up to half a unit in 32,767 of its column's largest.
    private const double Rounding = 2e-5;

    [Drawn]
    public void Short_columns_match_MathNet_however_they_are_scaled(Draw draw)
    {
        var random = new Random(draw.Seed);
        var (rows, count) = (9 + 7 * draw.Dimension, draw.Dimension);
        var scales = Array.ConvertAll(Indices.All(count), _ => Math.Pow(10, draw.ConditionDigits * random.Next(-3, 4)));
        var a = Matrix<double>.Build.Sparse(
            rows, count, (_, j) => random.Next(10) < draw.ZeroTenths ? 0 : scales[j] * Signed());

        // Some rows have no term and some several.
        int[] rowOf = [.. Enumerable.Range(0, rows).Select(_ => random.Next(rows))];
        var factors = Array.ConvertAll(rowOf, _ => Signed());
        var values = Array.ConvertAll(rowOf, _ => Signed());
        var kinks = Array.ConvertAll(rowOf, _ => Signed());
        var (terms, places) = RowTerms.Of(rows, rowOf, factors);
        var at = new TermValues(rows);
        foreach (var (t, place) in places.Index())
        {
            at.Set(place, values[t], kinks[t]);
        }

        foreach (var (j, packed) in new ColumnPacker().Pack(a, Indices.All(count), terms, denseRows: []).Index())
        {
            Vec column = [.. rowOf.Select((row, t) => factors[t] * a[row, j])];
            var largest = column.Max(Math.Abs);
            var step = largest > 0 ? 1 / largest : 1;
            var moved = at.Copy();
            moved.Add(step, packed);
            Vec slopes = [.. (values + step * column).Zip(kinks, Math.Max)];
            Near.Equal(column.Dot(column), packed.Square, rows * Rounding, largest * largest);
            Near.Equal(column.Dot(slopes), moved.Slope(packed, next: packed), 2 * rows * Rounding, largest);
            Near.Equal(slopes.Dot(values + step * column - 0.5 * slopes), moved.HalfSquares(), rows * Rounding, 1);
        }

        double Signed() => 2 * random.NextDouble() - 1;
    }

    [Fact]
    public void Columns_that_are_visited_side_by_side_share_no_row()
    {
        const int Columns = 3000, Blocks = 300;
        var columns = Array.ConvertAll(Indices.All(Columns), j =>
        {
            int[] tops = [.. Enumerable.Range(j * 7 % Columns, Blocks).Select(block => block * ShortColumn.Height)];
            return new ShortColumn(tops, new short[Blocks * ShortColumn.Height], Unit: 1, Square: 1);
        });
        var rounds = Dissection.Rounds(columns);
        Assert.Equal(Indices.All(Columns), rounds.SelectMany(round => round).SelectMany(set => set).Order());
        Assert.InRange(rounds[0].Length, 2, Columns);
        foreach (var round in rounds)
        {
            int[] blocks = [.. round.SelectMany(set => set.SelectMany(j => columns[j].Tops).Distinct())];
            Assert.Equal(blocks.Length, blocks.Distinct().Count());
        }
    }

    [Fact]
    public void A_stop_on_a_worker_is_not_wrapped_in_another_exception() =>
        Assert.Throws<OperationCanceledException>(() =>
            Workers.For(8, double.MaxValue, _ => throw new OperationCanceledException()));
}
