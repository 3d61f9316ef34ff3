using MathNet.Numerics.RootFinding;

namespace L0Notebooks.Plots;

/// <summary>
/// The starts of Algorithm 1 in a window, sorted by where they lead. Most form regions. Those from which some step
/// lands on an axis form lines, which no grid would meet, so they are traced as the zeros of that step's coordinate.
/// </summary>
internal sealed class BasinMap
{
    /// <summary>The lines of later steps than this are left out.</summary>
    public const int StepsTraced = 40;

    // Every start is a run of its own, so both the grid and the runs are kept short.
    private const int PointsPerSide = 50, MostSteps = 5000;

    // A share of a cell. It keeps the grid off lines with round slopes and intercepts.
    private const double Skew = 0.0173;

    // Limits that differ by less than this share of the window share a basin.
    private const double Resolution = 1e-4;

    private const double RootAccuracy = 1e-15;
    private const int MostRootSteps = 60;

    private readonly Func<Vec, IEnumerable<Iterate>> runFrom;
    private readonly Vec[][][] firstSteps;
    private readonly double nearness;

    public BasinMap(Window window, Func<Vec, IEnumerable<Iterate>> runFrom)
    {
        this.runFrom = runFrom;
        Xs = Skewed(window.X, Skew);
        Ys = Skewed(window.Y, Math.Sqrt(2) * Skew);
        firstSteps = [.. Ys.Select(y => Xs.Select(x => FirstSteps([x, y])).ToArray())];
        nearness = Resolution * Math.Min(window.X.Width(), window.Y.Width());
        BasinEnd[][] regions = [.. Ys.Select(y => Xs.Select(x => RegionAt(x, y)).ToArray())];
        var lines = TraceLines().ToArray();
        var basins = Distinct(regions.SelectMany(row => row).Concat(lines.Select(line => line.End)));
        Regions = Array.ConvertAll(regions, row => Array.ConvertAll(row, Basin));
        Lines = Array.ConvertAll(lines, line => line with { End = Basin(line.End) });

        BasinEnd Basin(BasinEnd end) => basins.First(basin => AreOne(basin, end));
    }

    public double[] Xs { get; }

    public double[] Ys { get; }

    /// <summary>The end of the run from each point of the grid, with a row for each y.</summary>
    public BasinEnd[][] Regions { get; }

    /// <summary>The lines, as their pieces within each cell of the grid.</summary>
    public (Vec From, Vec To, BasinEnd End)[] Lines { get; }

    private IEnumerable<(Vec From, Vec To, BasinEnd End)> TraceLines() =>
        from row in Enumerable.Range(0, Ys.Length - 1)
        from column in Enumerable.Range(0, Xs.Length - 1)
        from step in Enumerable.Range(0, StepsTraced + 1)
        from coordinate in Enumerable.Range(0, 2)
        let ends = Landings(row, column, step, coordinate)
        where ends.Length == 2
        select (ends[0], ends[1], EndFrom(ends[0]));

    private static double[] Skewed((double From, double To) range, double skew)
    {
        var shift = skew * range.Width() / PointsPerSide;
        return Sampling.Grid((range.From - shift, range.To + 2 * shift), PointsPerSide);
    }

    /// <summary>The starts on a cell's edges from which a step makes a coordinate 0.</summary>
    private Vec[] Landings(int row, int column, int step, int coordinate)
    {
        Vec[][] corners =
        [
            firstSteps[row][column], firstSteps[row][column + 1],
            firstSteps[row + 1][column + 1], firstSteps[row + 1][column],
        ];
        var landings =
            from side in Enumerable.Range(0, corners.Length)
            let a = corners[side]
            let b = corners[(side + 1) % corners.Length]
            where step < Math.Min(a.Length, b.Length)
            where Math.Sign(a[step][coordinate]) * Math.Sign(b[step][coordinate]) < 0
            select Landing(a[0], b[0], step, coordinate);
        return [.. landings.OfType<Vec>()];
    }

    // Null if the run from there is not in fact caught, as happens with no tolerance for zero.
    private Vec? Landing(Vec a, Vec b, int step, int coordinate)
    {
        if (step == 0)
        {
            var between = Between(a[coordinate] / (a[coordinate] - b[coordinate]));
            return coordinate == 0 ? [0, between[1]] : [between[0], 0];
        }

        var isFound = Brent.TryFindRoot(Reached, 0, 1, RootAccuracy, MostRootSteps, out var share);
        return isFound && Reached(share) == 0 ? Between(share) : null;

        Vec Between(double share) => a + share * (b - a);

        double Reached(double share) => runFrom(Between(share)).Take(step + 1).Last().X[coordinate];
    }

    private Vec[] FirstSteps(Vec start) =>
        [.. runFrom(start).Take(StepsTraced + 1).TakeWhile(at => at.IsFinite).Select(at => at.X)];

    // A run that ends on an axis may have started on a line by chance, so its neighbour speaks for the region.
    private BasinEnd RegionAt(double x, double y)
    {
        var end = EndFrom([x, y]);
        var mayBeOnALine = end.Limit is { } limit && L0.Norm(limit) < 2;
        return mayBeOnALine ? EndFrom([x + Skew * (Xs[1] - Xs[0]), y + Skew * (Ys[1] - Ys[0])]) : end;
    }

    private BasinEnd EndFrom(Vec start)
    {
        var end = runFrom(start).UntilStationary(maxSteps: MostSteps);
        if (end.Reason != StopReason.Stationary)
        {
            return new($"no limit: runs stop {Words.Of(end.Reason)}", Limit: null);
        }

        Vec rounded = [.. end.Last.X.Select(v => Math.Abs(v) < nearness ? 0 : v)];
        return new($"{rounded} with ‖x‖₀ = {end.Last.Size}", end.Last.X);
    }

    private List<BasinEnd> Distinct(IEnumerable<BasinEnd> ends)
    {
        var basins = new List<BasinEnd>();
        foreach (var end in ends)
        {
            if (!basins.Exists(basin => AreOne(basin, end)))
            {
                basins.Add(end);
            }
        }

        return basins;
    }

    private bool AreOne(BasinEnd a, BasinEnd b) => a.Limit is { } x && b.Limit is { } y
        ? L0.Norm(x) == L0.Norm(y) && (x - y).Norm <= nearness
        : a == b;
}

/// <summary>Where a run ends, in words and as a point if it has a limit.</summary>
internal sealed record BasinEnd(string Name, Vec? Limit);
