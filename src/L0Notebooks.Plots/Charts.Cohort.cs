using L0Notebooks.Files;
using L0Notebooks.Proton;
using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    /// <summary>What a request saves in each case of a cohort, with the mean and its interval.</summary>
    public static GenericChart Savings(PairedComparison comparison, string? title = null)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        const int MostLabels = 40;
        CasePair[] pairs = [.. comparison.Pairs.OrderBy(pair => pair.Saving)];
        double[] places = [.. pairs.Select((_, i) => (double)i)];
        string[] names = [.. pairs.Select(pair => Figure.Text(pair.Case))];
        var layout = new
        {
            height = 380,
            xaxis = Figure.Axis(
                "case, from the least saved to the most",
                new { tickvals = places, ticktext = names, showticklabels = pairs.Length <= MostLabels }),
            yaxis = Figure.Axis(
                $"{Amount(comparison.Measure)} saved (%)",
                new { zeroline = true, zerolinecolor = Palette.Ink, rangemode = "tozero" }),
        };
        double[] ends = [-0.5, pairs.Length - 0.5];
        var mean = 100 * comparison.Saving;
        var savings = pairs.Select(pair => 100 * pair.Saving);
        var marker = new { size = 9 };
        var points = new { text = names, hovertemplate = "%{text}: %{y:.1f}%", marker, cliponaxis = false };
        return Figure.Of(
            title ?? $"Against {(comparison.IsAgainstOptimum ? "the optimum" : comparison.Rival)}",
            layout,
            [
                .. IntervalBand(comparison, ends),
                Figure.Series("geometric mean", ends, [mean, mean], Palette.Vermilion),
                Figure.Series("one case", places, savings, Palette.Blue, "markers", points),
            ]);
    }

    internal static string Amount(Minimise measure) => measure switch
    {
        Minimise.Layers => "energy layers",
        Minimise.Time => "delivery time",
        _ => SummaryFile.Word(measure),
    };

    private static Trace[] IntervalBand(PairedComparison comparison, double[] ends)
    {
        if (comparison.Interval is not var (low, high))
        {
            return [];
        }

        double[] xs = [ends[0], ends[1], ends[1], ends[0]];
        double[] ys = [100 * low, 100 * low, 100 * high, 100 * high];
        var style = new { fill = "toself", fillcolor = Palette.OfStructure(0, opacity: 0.15), hoverinfo = "skip" };
        return [Figure.Series("95% interval of the mean", xs, ys, Palette.Vermilion, "none", style)];
    }
}
