using Plotly.NET;

namespace L0Notebooks.Plots;

/// <summary>
/// Charts, each one call that returns a Plotly.NET chart to show or restyle. Names and titles are shown as plain text.
/// </summary>
public static partial class Charts
{
    // No blue, which would be lost on the map beneath.
    private static readonly string[] TrailColours =
        [Palette.Vermilion, Palette.Orange, Palette.Purple, Palette.Ink, Palette.Green, Palette.Yellow];

    /// <summary>
    /// The first steps of a run in two variables, over the contours of f + λ‖x‖₀. The axes are drawn as strips on the
    /// same colour scale, which shows the drop in value on them.
    /// </summary>
    public static GenericChart Path(
        L0Problem problem, IEnumerable<Iterate> run, int steps = 200, string title = "Path of the iterates") =>
        Path(problem, [("iterates", run)], steps, title);

    /// <summary>The first steps of several named runs in two variables, over the contours of f + λ‖x‖₀.</summary>
    public static GenericChart Path(
        L0Problem problem,
        IEnumerable<(string Name, IEnumerable<Iterate> Run)> runs,
        int steps = 200,
        string title = "Paths of the iterates")
    {
        ArgumentNullException.ThrowIfNull(problem);
        return Paths(problem.F.Dimension, problem.Value, "f + λ‖x‖₀", runs, steps, title);
    }

    /// <summary>The first steps of a run in two variables, over the contours of φ(f₁, …, fₘ) + λ‖x‖₀.</summary>
    public static GenericChart Path(
        MultiobjectiveProblem problem,
        Gerstewitz phi,
        IEnumerable<Iterate> run,
        int steps = 200,
        string title = "Path of the iterates")
    {
        ArgumentNullException.ThrowIfNull(problem);
        return Paths(problem.Dimension, x => problem.At(phi, x).Value, "φ + λ‖x‖₀", [("iterates", run)], steps, title);
    }

    private static GenericChart Paths(
        int dimension,
        Func<Vec, double> value,
        string quantity,
        IEnumerable<(string Name, IEnumerable<Iterate> Run)> runs,
        int steps,
        string title)
    {
        ArgumentNullException.ThrowIfNull(runs);
        var paths = runs.Select(named => (named.Name, Points: FirstPoints(named.Run))).ToArray();
        Vec[] points = [.. paths.SelectMany(path => path.Points)];
        var isPlanar = dimension == 2 && points.All(point => point.Count == 2);
        Require.That(isPlanar, $"A path can be drawn only for a problem and runs in 2 variables.");

        var xRange = Sampling.Around(points.Select(point => point[0]));
        var yRange = Sampling.Around(points.Select(point => point[1]));
        var (layout, map) = ContourMap.Of(value, quantity, xRange, yRange);
        var trails = paths.SelectMany((path, i) =>
            Trail(path.Name, path.Points, TrailColours[i % TrailColours.Length]));
        return Figure.Of(title, layout, [.. map, .. trails]);

        Vec[] FirstPoints(IEnumerable<Iterate> run) => [.. Sampling.First(run, steps).Select(at => at.X)];
    }

    private static Trace[] Trail(string name, Vec[] points, string colour)
    {
        var dots = new { marker = new { size = 6 } };
        var star = new
        {
            showlegend = false,
            marker = new { symbol = "star", size = 17, line = new { color = "white", width = 1 } },
        };
        return
        [
            Figure.Through(name, points, colour, "lines+markers", dots),
            Figure.Through($"end of {name}", [points[^1]], colour, "markers", star),
        ];
    }
}
