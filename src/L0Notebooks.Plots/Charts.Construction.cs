using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    // An odd count puts one point on the line through y.
    private const int BoundaryPoints = 601;

    /// <summary>How φ(y) is found in two objectives: A slides along k⁰ until its boundary meets y.</summary>
    public static GenericChart Construction(Gerstewitz phi, Vec y, string title = "The Gerstewitz function")
    {
        ArgumentNullException.ThrowIfNull(phi);
        Require.That(phi.Dimension == 2, $"The construction can be drawn only in 2 objectives, not {phi.Dimension}.");
        var t = phi.Value(y);
        var k = phi.Direction;
        Require.That(double.IsFinite(t), $"No shift of A along k⁰ reaches {y}.");

        // The shift is an arrow from the boundary of A to y, and the window is a square around it.
        var foot = y - t * k;
        var middle = 0.5 * (y + foot);
        var halfWidth = Math.Max(1.5 * Math.Abs(t) * k.Norm, 2 * k.Norm);

        // A is unbounded, so it is drawn as a polygon that ends well outside the window.
        var boundary = Boundary(phi, foot, reach: 3 * halfWidth);
        Require.That(boundary.Length > 0, $"A is too thin to draw.");
        var depth = boundary.Max(p => (p - foot).Norm) + 6 * halfWidth;
        var inward = depth / k.Norm * k;
        Vec[] polygon = [.. boundary, boundary[^1] - inward, boundary[0] - inward];
        var shifted = boundary.Select(p => p + t * k);

        var filled = new { fill = "toself", fillcolor = "rgba(86,180,233,0.35)" };
        var arrow = new { marker = new { symbol = "arrow", angleref = "previous", size = 14, standoff = 5 } };
        var dot = new { marker = new { size = 11 } };
        var dotName = FormattableString.Invariant($"y, with φ(y) = {t:G4}");
        return Figure.Of(
            title,
            new { xaxis = Figure.Axis("y₁", Window(0)), yaxis = Figure.Axis("y₂", Window(1)), height = 540 },
            Figure.Through("A", polygon, Palette.Blue, "lines", filled),
            Figure.Through("boundary of φ(y) k⁰ + A", shifted, Palette.Vermilion, "lines", Figure.Dashed),
            Figure.Through($"φ(y) k⁰, for k⁰ = {k}", [foot, y], Palette.Ink, "lines+markers", arrow),
            Figure.Through(dotName, [y], Palette.Vermilion, "markers", dot));

        object Window(int axis) => new
        {
            range = new[] { middle[axis] - halfWidth, middle[axis] + halfWidth },
            constrain = "domain",
            scaleanchor = axis == 1 ? "x" : null,
        };
    }

    /// <summary>The boundary of A, as far as <paramref name="reach"/> to either side of one of its points.</summary>
    private static Vec[] Boundary(Gerstewitz phi, Vec around, double reach)
    {
        var k = phi.Direction;
        Vec sideways = [-k[1] / k.Norm, k[0] / k.Norm];
        var across = Sampling.Grid((-reach, reach), BoundaryPoints).Select(s => around + s * sideways);

        // Each line parallel to k⁰ crosses the boundary of A once, at p − φ(p) k⁰.
        return [.. across.Select(p => p - phi.Value(p) * k).Where(p => p.IsFinite)];
    }
}
