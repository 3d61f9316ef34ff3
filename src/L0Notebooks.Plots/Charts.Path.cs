using Plotly.NET;

namespace L0Notebooks.Plots;

/// <summary>
/// Charts, each one call that returns a Plotly.NET chart to show or restyle. Names and titles are shown as plain text.
/// </summary>
public static partial class Charts
{
    // So many of the lowest minimisers near a path are brought into view.
    private const int MostMinimisersInView = 4;

    // No blue, which would be lost on the map beneath.
    private static readonly string[] TrailColours =
        [Palette.Vermilion, Palette.Orange, Palette.Purple, Palette.Ink, Palette.Green, Palette.Yellow];

    /// <summary>
    /// The contours of f + λ‖x‖₀ in two variables, with its local minimisers. The axes are drawn as strips on the same
    /// colour scale, which shows the drop in value on them. Ranges default to (−2, 2).
    /// </summary>
    public static GenericChart Contours(
        L0Problem problem,
        (double From, double To)? x = null,
        (double From, double To)? y = null,
        string title = "Contours of f + λ‖x‖₀")
    {
        var landscape = Landscape.Of(problem);
        RequirePlanar(landscape, "Contours");
        var (layout, map) = ContourMap.Of(landscape, Window.Asked(x, y, GraphReach));
        return Figure.Of(title, layout, map);
    }

    /// <summary>The first steps of a run in two variables, over the <see cref="Contours"/> of f + λ‖x‖₀.</summary>
    public static GenericChart Path(
        L0Problem problem, IEnumerable<Iterate> run, int steps = 200, string title = "Path of the iterates") =>
        Path(problem, [("iterates", run)], steps, title);

    /// <summary>The first steps of several named runs in two variables, over the contours of f + λ‖x‖₀.</summary>
    public static GenericChart Path(
        L0Problem problem,
        IEnumerable<(string Name, IEnumerable<Iterate> Run)> runs,
        int steps = 200,
        string title = "Paths of the iterates") => Paths(Landscape.Of(problem), runs, steps, title);

    /// <summary>The first steps of a run in two variables, over the contours of φ(f₁, …, fₘ) + λ‖x‖₀.</summary>
    public static GenericChart Path(
        MultiobjectiveProblem problem,
        Gerstewitz phi,
        IEnumerable<Iterate> run,
        int steps = 200,
        string title = "Path of the iterates") => Paths(Landscape.Of(problem, phi), [("iterates", run)], steps, title);

    private static GenericChart Paths(
        Landscape landscape, IEnumerable<(string Name, IEnumerable<Iterate> Run)> runs, int steps, string title)
    {
        ArgumentNullException.ThrowIfNull(runs);
        var paths = runs.Select(named => (named.Name, Points: FirstPoints(named.Run))).ToArray();
        Vec[] points = [.. paths.SelectMany(path => path.Points)];
        var isPlanar = landscape.Dimension == 2 && points.All(point => point.Count == 2);
        Require.That(isPlanar, $"A path can be drawn only for a problem and runs in 2 variables.");

        var nearby = landscape.Minimisers(Window.Around(points).Doubled()).Take(MostMinimisersInView);
        var (layout, map) = ContourMap.Of(landscape, Window.Around([.. points, .. nearby]));
        var dots = new { marker = new { size = 5 } };
        var trails = paths.Select((path, i) =>
            Figure.Through(path.Name, path.Points, TrailColours[i % TrailColours.Length], "lines+markers", dots));
        var starts = Ends("start", paths.Select(path => path.Points[0]), "square", size: 10);
        var ends = Ends("last iterate drawn", paths.Select(path => path.Points[^1]), "star", size: 13);
        return Figure.Of(title, layout, [.. map, .. trails, starts, ends]);

        Vec[] FirstPoints(IEnumerable<Iterate> run) => [.. Sampling.First(run, steps).Select(at => at.X)];
    }

    private static void RequirePlanar(Landscape landscape, string what) =>
        Require.That(landscape.Dimension == 2, $"{what} can be drawn only in 2 variables, not {landscape.Dimension}.");

    private static Trace Ends(string name, IEnumerable<Vec> points, string symbol, int size)
    {
        var marker = new { symbol, size, line = new { color = Palette.Ink, width = 1 } };
        return Figure.Through(name, points, Palette.Yellow, "markers", new { marker });
    }
}
