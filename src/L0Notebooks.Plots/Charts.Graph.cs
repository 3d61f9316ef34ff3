using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    private const int CurvePoints = 400;
    private const int SurfacePointsPerSide = 40;

    /// <summary>
    /// The graph of f + λ‖x‖₀ in one or two variables, with its lower sheets on the axes. Ranges default to (−2, 2).
    /// </summary>
    public static GenericChart Graph(
        L0Problem problem,
        (double From, double To)? x = null,
        (double From, double To)? y = null,
        string title = "Graph of f + λ‖x‖₀")
    {
        ArgumentNullException.ThrowIfNull(problem);
        return Graph(problem.F.Dimension, problem.Value, [], x, y, title);
    }

    /// <summary>
    /// The graph of φ(f₁, …, fₘ) + λ‖x‖₀ in one or two variables. In one, each objective is drawn too. Ranges default
    /// to (−2, 2).
    /// </summary>
    public static GenericChart Graph(
        MultiobjectiveProblem problem,
        Gerstewitz phi,
        (double From, double To)? x = null,
        (double From, double To)? y = null,
        string title = "Graph of φ + λ‖x‖₀")
    {
        ArgumentNullException.ThrowIfNull(problem);
        L0Problem[] objectives = [.. problem.Objectives.Select(f => new L0Problem(f, problem.Lambda))];
        return Graph(problem.Dimension, at => problem.At(phi, at).Value, objectives, x, y, title);
    }

    private static GenericChart Graph(
        int dimension,
        Func<Vec, double> value,
        L0Problem[] objectives,
        (double From, double To)? x,
        (double From, double To)? y,
        string title)
    {
        Require.That(dimension <= 2, $"A graph can be drawn only in 1 or 2 variables, not {dimension}.");
        Require.That(dimension == 2 || y is null, $"A problem in one variable has no y range.");
        var xRange = Sampling.Checked(x ?? (-2, 2));
        var yRange = Sampling.Checked(y ?? (-2, 2));
        return dimension == 1 ? Curve(value, objectives, xRange, title) : Surface(value, xRange, yRange, title);
    }

    private static GenericChart Curve(
        Func<Vec, double> value, L0Problem[] objectives, (double From, double To) range, string title)
    {
        var xs = Sampling.Grid(range, CurvePoints);
        Trace[] traces =
        [
            .. objectives.Select((f, i) => Line($"objective {i + 1}", f.Value, Palette.Of(i + 2), Figure.Dashed)),
            Line("x ≠ 0", value, Palette.Blue, new { line = new { width = 3 } }),
            .. range.HoldsZero() ? JumpAtZero(value) : [],
        ];
        return Figure.Of(title, "x", "value", traces);

        Trace Line(string name, Func<Vec, double> f, string colour, object style) =>
            Figure.Series(name, xs, xs.Select(x => f([x])), colour, more: style);
    }

    private static Trace[] JumpAtZero(Func<Vec, double> value)
    {
        var hollow = new { marker = new { size = 10, line = new { color = Palette.Blue, width = 2 } } };
        var solid = new { marker = new { size = 10 } };
        return
        [
            Figure.Series("limit at 0", [0], [value([double.Epsilon])], "white", "markers", hollow),
            Figure.Series("value at 0", [0], [value([0])], Palette.Vermilion, "markers", solid),
        ];
    }

    private static GenericChart Surface(
        Func<Vec, double> value, (double From, double To) xRange, (double From, double To) yRange, string title)
    {
        var xs = Sampling.Grid(xRange, SurfacePointsPerSide);
        var ys = Sampling.Grid(yRange, SurfacePointsPerSide);
        var upperSheet = Figure.Trace("surface", new
        {
            name = "off the axes",
            x = xs,
            y = ys,
            z = Sampling.Sheet(xs, ys, value),
            colorscale = new object[][] { [0, Palette.Blue], [1, Palette.Sky] },
            opacity = 0.55,
            showscale = false,
            showlegend = true,
        });
        return Figure.Of(
            title,
            Figure.Layout3D("x", "y", "value"),
            upperSheet,
            LowerSheet("on y = 0", yRange.HoldsZero(), Palette.Vermilion, [.. xs.Select(x => Vec.Of(x, 0))]),
            LowerSheet("on x = 0", xRange.HoldsZero(), Palette.Green, [.. ys.Select(y => Vec.Of(0, y))]),
            LowerSheet("at the origin", xRange.HoldsZero() && yRange.HoldsZero(), Palette.Ink, [[0, 0]]));

        Trace LowerSheet(string name, bool visible, string colour, Vec[] points) => Figure.Trace("scatter3d", new
        {
            name,
            visible,
            x = points.Select(p => p[0]).ToArray(),
            y = points.Select(p => p[1]).ToArray(),
            z = Figure.Numbers(points.Select(value)),
            mode = points.Length == 1 ? "markers" : "lines",
            line = new { color = colour, width = 7 },
            marker = new { color = colour, size = 5 },
        });
    }
}
