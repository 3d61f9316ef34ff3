using Plotly.NET;

namespace L0Notebooks.Plots;

/// <summary>
/// A function of two variables seen from above, with the axes widened into strips to show its drop there.
/// </summary>
internal static class ContourMap
{
    private const int Columns = 90;
    private const int Rows = 60;

    // A share of the map's width.
    private const double StripHalfWidth = 0.012;

    public static (object Layout, Trace[] Traces) Of(Landscape landscape, Window window)
    {
        var xs = Sampling.Grid(window.X, Columns);
        var ys = Sampling.Grid(window.Y, Rows);
        var minimisers = landscape.Minimisers(window);
        var sheet = landscape.Values(xs, ys);
        var alongX = landscape.Values(xs, [0, 0]);
        var alongY = landscape.Values([0, 0], ys);
        double[][] onAxes = [.. window.Y.HoldsZero() ? alongX : [], .. window.X.HoldsZero() ? alongY : []];
        double[][] drawn = [.. sheet, .. onAxes, [.. minimisers.Select(landscape.Value)]];
        var scale = LevelScale.Over(drawn.SelectMany(row => row), landscape.Problem.Lambda);

        var halfWidth = StripHalfWidth * Math.Max(window.X.Width(), window.IsToScale ? window.Y.Width() : 0);
        var halfHeight = window.IsToScale ? halfWidth : StripHalfWidth * Window.Aspect * window.Y.Width();
        double[] xNearZero = [-halfWidth, halfWidth];
        double[] yNearZero = [-halfHeight, halfHeight];
        var layout = new
        {
            height = 540,
            xaxis = window.XAxis("x"),
            yaxis = window.YAxis("y"),
        };
        var colorbar = scale.ColourBar(landscape.Quantity);
        var lined = new { showscale = true, colorbar, line = new { color = Palette.Slate, width = 0.6 } };
        Trace[] traces =
        [
            Figure.Fill(Bands("off the axes", xs, ys, sheet, scale), lined),
            Bands("on y = 0", xs, yNearZero, alongX, scale),
            Bands("on x = 0", xNearZero, ys, alongY, scale),
            Bands("at the origin", xNearZero, yNearZero, landscape.Values([0, 0], [0, 0]), scale),
            Outlines(window, halfWidth, halfHeight),
            Marks.Minimisers(minimisers),
        ];
        return (layout, traces);
    }

    // The strips are contours too, because Plotly draws every heat map beneath them.
    private static Trace Bands(string name, double[] x, double[] y, double[][] values, LevelScale scale) =>
        Figure.Trace("contour", new
        {
            name,
            x,
            y,
            z = Array.ConvertAll(values, row => Figure.Numbers(row.Select(scale.Level))),
            customdata = Array.ConvertAll(values, row => Figure.Numbers(row.Select(Sampling.SixDigits))),
            colorscale = Palette.Scale,
            zmin = 0,
            zmax = Palette.Bands,
            autocontour = false,
            contours = new { start = 1, end = Palette.Bands - 1, size = 1 },
            line = new { width = 0 },
            showscale = false,
            showlegend = false,
            hovertemplate = "%{customdata}",
        });

    private static Trace Outlines(Window window, double halfWidth, double halfHeight)
    {
        int[] sides = [-1, 1];
        var edges = sides.SelectMany(side => (Vec[])
        [
            .. Figure.Segment([window.X.From, side * halfHeight], [window.X.To, side * halfHeight]),
            .. Figure.Segment([side * halfWidth, window.Y.From], [side * halfWidth, window.Y.To]),
        ]);
        var style = new { line = new { width = 0.7 }, hoverinfo = "skip" };
        return Figure.Through("strips with the values on the axes", edges, Palette.Ink, more: style);
    }
}
