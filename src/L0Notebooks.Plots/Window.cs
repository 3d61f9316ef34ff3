using Plotly.NET.LayoutObjects;

namespace L0Notebooks.Plots;

/// <summary>The part of the plane that a chart shows.</summary>
internal sealed record Window((double From, double To) X, (double From, double To) Y)
{
    // The width of a map over its height, on the page.
    public const double Aspect = 1.5;

    // Past this ratio of its sides, a window drawn to one scale would be a sliver.
    private const double MostElongation = 12;

    /// <summary>Whether both axes can have one scale, which keeps circles round.</summary>
    public bool IsToScale => Math.Max(X.Width() / Y.Width(), Y.Width() / X.Width()) <= MostElongation;

    public (double From, double To) this[int coordinate] => coordinate == 0 ? X : Y;

    /// <summary>The ranges that a caller asked for, by default as far as a reach to either side of 0.</summary>
    public static Window Asked((double From, double To)? x, (double From, double To)? y, double reach) =>
        new(Sampling.Checked(x ?? (-reach, reach)), Sampling.Checked(y ?? (-reach, reach)));

    /// <summary>A window round some points and the origin, widened to fill a map if it can be to scale.</summary>
    public static Window Around(Vec[] points)
    {
        var snug = new Window(Sampling.Around(points.Select(p => p[0])), Sampling.Around(points.Select(p => p[1])));
        var height = Math.Max(snug.Y.Width(), snug.X.Width() / Aspect);
        return snug.IsToScale ? new(Widened(snug.X, Aspect * height), Widened(snug.Y, height)) : snug;
    }

    public Window Doubled() => new(Widened(X, 2 * X.Width()), Widened(Y, 2 * Y.Width()));

    public bool Holds(Vec point) => point.Index().All(c => this[c.Index].From <= c.Item && c.Item <= this[c.Index].To);

    public LinearAxis XAxis(string title) =>
        Figure.Axis(title, new { range = new[] { X.From, X.To }, constrain = "domain" });

    public LinearAxis YAxis(string title) => Figure.Axis(
        title, new { range = new[] { Y.From, Y.To }, constrain = "domain", scaleanchor = IsToScale ? "x" : null });

    private static (double From, double To) Widened((double From, double To) range, double width)
    {
        var middle = (range.From + range.To) / 2;
        return (middle - width / 2, middle + width / 2);
    }
}
