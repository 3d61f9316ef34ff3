using Plotly.NET;

namespace L0Notebooks.Plots;

/// <summary>The markers that mean the same in every chart of a function.</summary>
internal static class Marks
{
    public const string MinimiserName = "local minimiser", HoleName = "a limit that is not attained";

    /// <summary>Hollow and large, so that what else lies at such a point shows through.</summary>
    public static Trace Minimisers(IEnumerable<Vec> points)
    {
        var marker = new { symbol = "diamond-open", size = 19, line = new { width = 2 } };
        return Figure.Through(MinimiserName, points, Palette.Ink, "markers", new { marker });
    }

    public static Trace Holes(IEnumerable<Vec> points)
    {
        var marker = new { size = 10, line = new { color = Palette.Ink, width = 1.5 } };
        return Figure.Through(HoleName, points, "white", "markers", new { marker });
    }
}
