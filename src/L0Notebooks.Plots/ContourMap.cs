using Plotly.NET;

namespace L0Notebooks.Plots;

/// <summary>
/// A function of two variables seen from above, with the axes widened into strips to show its drop there.
/// </summary>
internal static class ContourMap
{
    private const int Columns = 70;
    private const int Rows = 50;

    // Shares of each range. They differ because the chart is wider than it is tall.
    private const double StripHalfWidth = 0.012;
    private const double StripHalfHeight = 0.02;

    // Relative. A constant function still needs a colour scale with two different ends.
    private const double LeastColourSpan = 1e-9;

    public static (object Layout, Trace[] Traces) Of(
        Func<Vec, double> value, string quantity, (double From, double To) xRange, (double From, double To) yRange)
    {
        var xs = Sampling.Grid(xRange, Columns);
        var ys = Sampling.Grid(yRange, Rows);
        var sheet = Sampling.Sheet(xs, ys, value);
        Vec[] onAxes = [.. xs.Select(x => Vec.Of(x, 0)), .. ys.Select(y => Vec.Of(0, y)), [0, 0]];
        var (low, high) = ColourRange(sheet, onAxes.Select(value));

        double[] xEnds = [xRange.From, xRange.To];
        double[] yEnds = [yRange.From, yRange.To];
        double[] xNearZero = [-StripHalfWidth * xRange.Width(), StripHalfWidth * xRange.Width()];
        double[] yNearZero = [-StripHalfHeight * yRange.Width(), StripHalfHeight * yRange.Width()];
        var colorbar = new { title = new { text = quantity, side = "right" } };
        var layout = new
        {
            xaxis = Figure.Axis("x", new { range = xEnds }),
            yaxis = Figure.Axis("y", new { range = yEnds }),
            coloraxis = new { colorscale = Palette.Scale, cmin = low, cmax = high, colorbar },
            shapes = new[] { Outline(xEnds, yNearZero), Outline(xNearZero, yEnds) },
        };
        Trace[] traces =
        [
            Background(xs, ys, sheet),
            Strip("on y = 0", xs, yNearZero, Sampling.Sheet(xs, [0], value)),
            Strip("on x = 0", xNearZero, ys, Sampling.Sheet([0], ys, value)),
            Strip("at the origin", xNearZero, yNearZero, Sampling.Sheet([0], [0], value)),
            Contours(xs, ys, sheet, low, high),
        ];
        return (layout, traces);
    }

    // The highest third is off the scale, or the far corners would take all its range and hide a jump of λ.
    private static (double Low, double High) ColourRange(double?[][] sheet, IEnumerable<double> onAxes)
    {
        double[] levels = [.. sheet.SelectMany(row => row).OfType<double>().DefaultIfEmpty().Order()];
        var low = onAxes.Where(double.IsFinite).Append(levels[0]).Min();
        var upperTercile = levels[2 * levels.Length / 3];
        return (low, Math.Max(upperTercile, low + LeastColourSpan * (1 + Math.Abs(low))));
    }

    private static Trace Background(double[] x, double[] y, double?[][] z) =>
        Figure.Trace("heatmap", new { name = "off the axes", x, y, z, zsmooth = "best", coloraxis = "coloraxis" });

    private static Trace Strip(string name, double[] x, double[] y, double?[][] z) =>
        Figure.Trace("heatmap", new { name, x, y, z, coloraxis = "coloraxis", hovertemplate = "%{z}" });

    private static Trace Contours(double[] x, double[] y, double?[][] z, double low, double high) =>
        Figure.Trace("contour", new
        {
            x,
            y,
            z,
            showscale = false,
            showlegend = false,
            hoverinfo = "skip",
            colorscale = new object[][] { [0, Palette.Slate], [1, Palette.Slate] },
            contours = new { coloring = "lines", start = low, end = high, size = (high - low) / Palette.Bands },
        });

    private static Dictionary<string, object> Outline(double[] x, double[] y) => new()
    {
        ["type"] = "rect",
        ["x0"] = x[0],
        ["x1"] = x[1],
        ["y0"] = y[0],
        ["y1"] = y[1],
        ["line"] = new { color = "white", width = 1 },
    };
}
