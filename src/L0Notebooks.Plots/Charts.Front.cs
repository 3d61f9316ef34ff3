using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    // In pixels: enough for each ring to clear the one inside it.
    private const int RingGrowth = 6;

    /// <summary>A front in two or three objectives, with a colour for each support size.</summary>
    /// <param name="front">The front.</param>
    /// <param name="objectives">The axis titles.</param>
    /// <param name="title">The title.</param>
    public static GenericChart Front(
        ParetoFront front, IReadOnlyList<string>? objectives = null, string title = "Pareto front")
    {
        ArgumentNullException.ThrowIfNull(front);
        var bySize = front.Points
            .GroupBy(point => point.Size)
            .OrderBy(size => size.Key)
            .Select(size => ($"‖x‖₀ = {size.Key}", size.ToArray()));
        return Fronts([.. bySize], objectives, title, rings: false);
    }

    /// <summary>
    /// Several named fronts in two or three objectives. Those after the first are rings, so that shared points stay
    /// visible.
    /// </summary>
    /// <param name="fronts">The fronts.</param>
    /// <param name="objectives">The axis titles.</param>
    /// <param name="title">The title.</param>
    public static GenericChart Front(
        IEnumerable<(string Name, ParetoFront Front)> fronts,
        IReadOnlyList<string>? objectives = null,
        string title = "Pareto fronts")
    {
        ArgumentNullException.ThrowIfNull(fronts);
        var series = fronts.Select(named => (named.Name, named.Front.Points.ToArray()));
        return Fronts([.. series], objectives, title, rings: true);
    }

    private static GenericChart Fronts(
        (string Name, FrontPoint[] Points)[] series, IReadOnlyList<string>? objectives, string title, bool rings)
    {
        int[] counts = [.. series.SelectMany(one => one.Points).Select(point => point.Objectives.Count).Distinct()];
        Require.That(
            counts is [2] or [3],
            $"A front can be drawn only if it has points, all in 2 or all in 3 objectives.");
        var count = counts[0];
        var names = objectives ?? [.. Enumerable.Range(1, count).Select(i => $"objective {i}")];
        Require.That(names.Count == count, $"{names.Count} names were given for {count} objectives.");

        var is3D = count == 3;
        var layout = is3D
            ? Figure.Layout3D(names[0], names[1], names[2])
            : new { xaxis = Figure.Axis(names[0]), yaxis = Figure.Axis(names[1]) };
        var traces = series.Select((one, i) => FrontPoints(one.Name, one.Points, is3D, Palette.Of(i), rings ? i : 0));
        return Figure.Of(title, layout, traces);
    }

    /// <summary>A front as dots where <paramref name="ring"/> is 0, and otherwise as rings that grow with it.</summary>
    private static Trace FrontPoints(string name, FrontPoint[] points, bool is3D, string colour, int ring)
    {
        var dotSize = is3D ? 4 : 7;
        var symbol = ring > 0 ? "circle-open" : "circle";
        return Figure.Trace(is3D ? "scatter3d" : "scatter", new
        {
            name = Figure.Text(name),
            mode = "markers",
            showlegend = true,
            x = Values(0),
            y = Values(1),
            z = is3D ? Values(2) : null,
            text = points.Select(point => $"x = {point.X}").ToArray(),
            marker = new { color = colour, size = dotSize + RingGrowth * ring, symbol },
        });

        double[] Values(int objective) => [.. points.Select(point => point.Objectives[objective])];
    }
}
