using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    /// <summary>
    /// The value and the support size over the first steps of a run, with a third panel for a rate bound if one is
    /// given.
    /// </summary>
    /// <param name="run">The run.</param>
    /// <param name="steps">How many steps to draw.</param>
    /// <param name="bounds">
    /// The run's <see cref="RateBounds.DescentBounds"/> or <see cref="RateBounds.SubgradientBounds"/>.
    /// </param>
    /// <param name="title">The title.</param>
    public static GenericChart Convergence(
        IEnumerable<Iterate> run, int steps = 60, IEnumerable<RateBound>? bounds = null, string title = "Convergence")
    {
        var iterates = Sampling.First(run, steps);
        var indices = iterates.Select(at => (double)at.Index);
        var values = iterates.Select(at => at.Value);
        var sizes = iterates.Select(at => (double)at.Size);
        var dots = new { marker = new { size = 4 } };
        var stairs = new { yaxis = "y2", line = new { shape = "hv" } };
        Trace[] traces =
        [
            Figure.Series("value with the ℓ0 term", indices, values, Palette.Blue, "lines+markers", dots),
            Figure.Series("support size", indices, sizes, Palette.Green, more: stairs),
            .. bounds is null ? [] : GapAndBound(bounds, iterates[^1].Index),
        ];
        return Figure.Of(title, ConvergenceLayout(iterates, withGap: bounds is not null), traces);
    }

    private static Trace[] GapAndBound(IEnumerable<RateBound> bounds, int lastIndex)
    {
        RateBound[] rates = [.. bounds.TakeWhile(rate => rate.Index <= lastIndex)];
        var indices = rates.Select(rate => (double)rate.Index);

        // A logarithmic axis has no place for a gap of 0.
        var gaps = rates.Select(rate => rate.Gap > 0 ? rate.Gap : double.NaN);
        var dashed = new { yaxis = "y3", line = new { dash = "dash" } };
        return
        [
            Figure.Series("gap in f", indices, gaps, Palette.Ink, more: new { yaxis = "y3" }),
            Figure.Series("bound", indices, rates.Select(rate => rate.Bound), Palette.Vermilion, more: dashed),
        ];
    }

    private static object ConvergenceLayout(Iterate[] iterates, bool withGap)
    {
        // Each panel's bottom and top, as shares of the height.
        double[] valuePanel = withGap ? [0.64, 1] : [0.36, 1];
        double[] gapPanel = [0.21, 0.58];
        double[] sizePanel = withGap ? [0, 0.15] : [0, 0.28];

        var least = iterates.Min(at => at.Size);
        var most = iterates.Max(at => at.Size);
        double[] sizeRange = [least - 0.5, most + 0.5];
        return new
        {
            height = withGap ? 600 : 460,
            xaxis = Figure.Axis("iteration k", new { anchor = "y2" }),
            yaxis = Figure.Axis("value", new { domain = valuePanel }),
            yaxis2 = Figure.Axis("‖x‖₀", new { domain = sizePanel, range = sizeRange, dtick = 1 + (most - least) / 3 }),
            yaxis3 = withGap ? Figure.Axis("gap", new { domain = gapPanel, type = "log" }) : null,
        };
    }
}
