using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>Ways to lay equal sectors along a course, with room between them for the energy to rise.</summary>
/// <param name="course">The control points.</param>
/// <param name="sequencing">What times a sequence, and says how well it covers the targets.</param>
/// <param name="limit">The most seconds.</param>
internal sealed class Layouts(Course course, Sequencing sequencing, double limit)
{
    private const int MostSectors = 24, Offsets = 9, MostStride = 3;

    // Layouts lie at one place if their middles do, to within one of so many parts of the course.
    private const int Places = 9;

    // The room for a rise, as shares of the way that the gantry could go at its greatest speed meanwhile.
    private static readonly double[] Gaps = [0, 0.2, 0.35, 0.45, 0.55, 0.65];

    /// <summary>
    /// Drafts of so many layouts. Cover misjudges which side of a patient is best, so places take turns until over half
    /// are made, and the rest lie wherever the best so far does.
    /// </summary>
    public IEnumerable<Mixture> Tried(int count, Func<int[][], Mixture> draft)
    {
        Queue<int[][]>[] places = [.. ByPlace().Select(layouts => new Queue<int[][]>(layouts))];
        var merits = Array.ConvertAll(places, _ => double.PositiveInfinity);
        for (var made = 0; made < count && places.Any(place => place.Count > 0); made++)
        {
            var open = Indices.Where(places.Length, place => places[place].Count > 0);
            var place = made <= count / 2 ? open[made % open.Length] : open.MinBy(own => merits[own]);
            var next = draft(places[place].Dequeue());
            merits[place] = Math.Min(merits[place], next.Merit);
            yield return next;
        }
    }

    /// <summary>In each sector the energy falls through the candidate spots, an equal share at each point.</summary>
    public Choice[] Falling(int[][] layout) => [.. layout.SelectMany(sector => NeverRising(sector.Select(
        (point, i) => Quantile(course.Choices[point], (i + 0.5) / sector.Length))))];

    /// <summary>A sector's layers, each lowered to the energy before it if its control point has such a one.</summary>
    public IEnumerable<Choice> NeverRising(IEnumerable<Choice> sector) => sector.Scan((Choice?)null, (last, layer) =>
        layer.Layer.Energy > last?.Layer.Energy
            ? course.Choices[layer.Point].Where(own => own.Layer.Energy <= last.Layer.Energy).MaxBy(Energy) ?? layer
            : layer)!;

    // The longest layout of each shape that keeps the limit, as the control points of each sector. They are grouped by
    // their place along the course, and both places and layouts come in the order of their cover.
    private int[][][][] ByPlace()
    {
        var way = course.Machine.SwitchUpSeconds * course.Machine.Gantry.Speed / course.Step;
        Shape[] shapes =
        [
            .. from sectors in Enumerable.Range(1, Math.Min(MostSectors, course.Points))
               from gap in Gaps.Select(share => (int)Math.Round(share * way)).Distinct()
               from stride in Enumerable.Range(1, MostStride)
               from offset in Indices.All(Offsets)
               select new Shape(sectors, gap, stride, offset / (Offsets - 1.0)),
        ];
        var longest = new int[shapes.Length][][];
        Workers.For(shapes.Length, double.MaxValue, i => longest[i] = Longest(shapes[i]));
        return longest.Where(layout => layout is not [])
            .Select(layout => (Layout: layout, sequencing.Judged(Falling(layout)).Unmet))
            .OrderBy(own => own.Unmet)
            .Select(own => own.Layout)
            .DistinctBy(layout => (layout.Length, layout[0].Length, PlaceOf(layout)))
            .GroupBy(PlaceOf, (_, alike) => alike.ToArray())
            .ToArray();
    }

    private int PlaceOf(int[][] layout) =>
        (int)Math.Round(Places * (layout[0][0] + layout[^1][^1]) / 2.0 / course.Points);

    private static double Energy(Choice layer) => layer.Layer.Energy;

    private static Choice Quantile(Choice[] layers, double shareAbove)
    {
        Choice[] falling = [.. layers.OrderByDescending(Energy)];
        var above = shareAbove * layers.Sum(layer => layer.Spots.Length);
        return falling[falling.Scan(0, (sum, layer) => sum + layer.Spots.Length).TakeWhile(sum => sum < above).Count()];
    }

    private int[][] Longest(Shape shape)
    {
        var most = ((course.Points + shape.Gap) / shape.Sectors - shape.Gap - 1 + shape.Stride) / shape.Stride;
        var halvings = int.Log2(Math.Max(1, most)) + 2;
        var length = (int)Bisection.Greatest(0, Math.Max(0, most), own => own < 1 || Keeps((int)own), halvings);
        return length > 0 ? shape.With(length, course.Points) : [];

        bool Keeps(int each) => sequencing.Judged(Falling(shape.With(each, course.Points))).Seconds <= limit;
    }

    /// <summary>
    /// So many sectors, so many empty control points apart, which use every so many. A share of the points to spare
    /// lies before them.
    /// </summary>
    private sealed record Shape(int Sectors, int Gap, int Stride, double Offset)
    {
        public int[][] With(int length, int points)
        {
            var period = (length - 1) * Stride + 1 + Gap;
            var first = (int)Math.Round(Offset * (points - (Sectors * period - Gap)));
            return [.. Indices.All(Sectors).Select(sector => Indices.All(length).Select(PointIn(sector)).ToArray())];

            Func<int, int> PointIn(int sector) => i => first + sector * period + i * Stride;
        }
    }
}
