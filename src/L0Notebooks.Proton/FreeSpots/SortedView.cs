using System.Numerics;
using System.Runtime.CompilerServices;
using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>
/// Points as one beam sees them, sorted so that those round any ray lie in a few runs: by slab of depth in water, then
/// by band of Y, then by cell of X. X and Y are where a point is seen in the plane of the isocentre.
/// </summary>
internal sealed class SortedView
{
    /// <summary>The steps of a <see cref="DepthTable"/> in one slab.</summary>
    public const int StepsInASlab = 160;

    // In mm. Narrower bands fit a spot's circle better, but make shorter runs.
    private const double Band = 10, Cell = 1;

    private const int PointsPerTask = 512;

    private readonly double left, bottom;
    private readonly int cells, bands;
    private readonly int[] starts;

    // In each slab, the most mm in the plane of the isocentre that one mm at a point is seen as.
    private readonly double[] magnifications;

    /// <summary>The view of the sites that are seen within a rectangle, and no deeper than some depth.</summary>
    public SortedView(DoseSites sites, BeamFrame frame, RayTracer tracer, DoseError error, Sight sight)
    {
        (left, bottom) = (sight.Left, sight.Bottom);
        cells = (int)((sight.Right - left) / Cell) + 1;
        bands = (int)((sight.Top - bottom) / Band) + 1;
        var seen = Seen(sites, frame, tracer, error, sight);
        var keys = Array.ConvertAll(seen, KeyOf);
        Array.Sort(keys, seen);
        Slabs = seen is [.., var deepest] ? deepest.Step / StepsInASlab + 1 : 0;
        starts = new int[Slabs * bands * cells + 1];
        magnifications = new double[Slabs];
        foreach (var point in seen)
        {
            var slab = point.Step / StepsInASlab;
            starts[KeyOf(point) + 1]++;
            magnifications[slab] = Math.Max(magnifications[slab], point.Magnification);
        }

        for (var key = 1; key < starts.Length; key++)
        {
            starts[key] += starts[key - 1];
        }

        Rows = Array.ConvertAll(seen, point => point.Row);
        Xs = Padded(point => (float)point.X);
        Ys = Padded(point => (float)point.Y);
        Shrinkages = Padded(point => (float)(1 / (point.Magnification * point.Magnification)));
        Steps = Padded(point => point.Step);

        T[] Padded<T>(Func<Point, T> part) => [.. seen.Select(part), .. new T[Vector<float>.Count]];
    }

    public int Slabs { get; }

    public int[] Rows { get; }

    /// <summary>These have room for a whole vector to be read from any point on.</summary>
    public float[] Xs { get; }

    public float[] Ys { get; }

    /// <summary>What a squared distance in the plane of the isocentre is multiplied by at each point.</summary>
    public float[] Shrinkages { get; }

    /// <summary>Each point's depth, in steps of a <see cref="DepthTable"/>.</summary>
    public int[] Steps { get; }

    /// <summary>How many of the first points lie in the slabs that hold so many steps.</summary>
    public int ShallowerThan(int steps) => starts[Math.Min(Slabs, steps / StepsInASlab + 1) * bands * cells];

    /// <summary>Copies the values of so many of the first points from their rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(ReadOnlySpan<double> byRow, int count, float[] values)
    {
        var rows = Rows.AsSpan(0, count);
        for (var i = 0; i < rows.Length; i++)
        {
            values[i] = (float)byRow[rows[i]];
        }
    }

    /// <summary>Adds them to their rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(float[] values, int count, double[] byRow)
    {
        var rows = Rows.AsSpan(0, count);
        for (var i = 0; i < rows.Length; i++)
        {
            byRow[rows[i]] += values[i];
        }
    }

    /// <summary>Writes the runs of a slab that hold every point within a radius of a ray, and counts them.</summary>
    public int Runs(int slab, double x, double y, double radius, Span<(int From, int To)> runs)
    {
        var reach = radius * magnifications[slab];
        var last = Math.Min(bands - 1, (int)Math.Floor((y + reach - bottom) / Band));
        var count = 0;
        for (var band = Math.Max(0, (int)((y - reach - bottom) / Band)); band <= last; band++)
        {
            var off = Math.Max(0, Math.Abs(bottom + (band + 0.5) * Band - y) - Band / 2);
            var half = Math.Sqrt(Math.Max(0, reach * reach - off * off));
            var first = (slab * bands + band) * cells;
            var from = starts[first + Math.Clamp((int)((x - half - left) / Cell), 0, cells)];
            var to = starts[first + Math.Clamp((int)((x + half - left) / Cell) + 1, 0, cells)];
            runs[count] = (from, to);
            count += from < to ? 1 : 0;
        }

        return count;
    }

    /// <summary>The most runs that a slab can have.</summary>
    public int MostRuns => bands;

    private static Point[] Seen(DoseSites sites, BeamFrame frame, RayTracer tracer, DoseError error, Sight sight)
    {
        var points = new Point?[sites.Rows.Length];
        var depths = sites.DepthsFrom(frame.Source);
        Workers.Ranges(points.Length, PointsPerTask, double.MaxValue, (from, to) =>
        {
            for (var i = from; i < to; i++)
            {
                var position = sites.PositionOf(sites.Rows[i]);
                var (x, y, magnification) = frame.Project(position);
                if (magnification > 0 && sight.Holds(x, y))
                {
                    depths[i] = double.IsNaN(depths[i]) ? tracer.Depth(frame.Source, position) : depths[i];
                    var depth = error.Depth(depths[i]);
                    var step = (int)Math.Round(depth / DepthTable.Step);
                    points[i] = depth < sight.Deepest ? new(sites.Rows[i], x, y, magnification, step) : null;
                }
            }
        });
        return [.. points.OfType<Point>()];
    }

    private int KeyOf(Point point) =>
        (point.Step / StepsInASlab * bands + (int)((point.Y - bottom) / Band)) * cells + (int)((point.X - left) / Cell);

    private readonly record struct Point(int Row, double X, double Y, double Magnification, int Step);
}

/// <summary>A rectangle in the plane of the isocentre, and a depth in water.</summary>
internal readonly record struct Sight(double Left, double Right, double Bottom, double Top, double Deepest)
{
    public bool Holds(double x, double y) => x >= Left && x <= Right && y >= Bottom && y <= Top;

    public Sight Wider(double by) => new(Left - by, Right + by, Bottom - by, Top + by, Deepest);
}
