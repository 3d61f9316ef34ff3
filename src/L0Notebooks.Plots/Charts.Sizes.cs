using L0Notebooks.Files;
using L0Notebooks.Proton;
using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    /// <summary>
    /// Each case's plans, with a panel for each thing that a cohort's finished runs minimise. Plans with the fewest
    /// layers get one for their delivery time too. A panel shows the optimum if its requests have one in common.
    /// </summary>
    /// <param name="runs">The runs.</param>
    /// <param name="title">The title.</param>
    /// <param name="name">A run's name in the key. Runs of one name have one colour in every panel.</param>
    public static GenericChart Sizes(
        IEnumerable<CohortRun> runs, string? title = null, Func<CohortRun, string>? name = null)
    {
        ArgumentNullException.ThrowIfNull(runs);
        CohortRun[] finished = [.. runs.Where(run => run.Status == RunStatus.Finished)];
        Require.That(finished is not [], $"No run has finished, so there is nothing to draw.");
        var nameOf = name ?? WithoutMeasure;
        string[] cases = [.. finished.Select(run => run.Case).Distinct()];
        string[] names = [.. finished.Select(nameOf).Distinct()];
        SizePanel[] panels = [.. finished.GroupBy(run => run.Settings.Minimise).SelectMany(SizePanel.Of)];
        SizeSeries[] all = [.. panels.SelectMany((panel, i) => panel.Series(number: i + 1, nameOf))];
        var layout = new { height = 400, barmode = "group", bargap = 0.25 };
        return WithAxes(Figure.Of(title ?? "The plans of each case", layout, all.Select(Bars)), panels);

        Trace Bars(SizeSeries series) => Figure.Trace("bar", new
        {
            name = Figure.Text(series.Name),
            x = Array.ConvertAll(cases, Figure.Text),
            y = Array.ConvertAll(cases, own => series.ByCase[own].FirstOrDefault()),
            marker = new { color = series.IsOptimum ? Palette.LightGrey : Palette.Of(names.IndexOf(series.Name)) },
            legendgroup = series.Name,
            showlegend = ReferenceEquals(series, all.First(other => other.Name == series.Name)),
        }).InPanel(series.Panel);
    }

    private static GenericChart WithAxes(GenericChart chart, SizePanel[] panels)
    {
        const double Gap = 0.075;
        var stride = (1 + Gap) / panels.Length;
        var layout = GenericChart.getLayout(chart);
        foreach (var (i, panel) in panels.Index())
        {
            var number = i == 0 ? "" : $"{i + 1}";
            double[] domain = [i * stride, Math.Min(1, (i + 1) * stride - Gap)];
            var ticks = new { domain, anchor = $"y{number}", type = "category", tickangle = -60, showgrid = false };
            layout.Properties[$"xaxis{number}"] = Figure.Axis(panel.Title, ticks);
            layout.Properties[$"yaxis{number}"] = Figure.Axis(panel.Quantity, new { anchor = $"x{number}" });
        }

        return GenericChart.setLayout(layout, chart);
    }

    private static string WithoutMeasure(CohortRun run) => run.Request[(run.Request.IndexOf('-') + 1)..];

    private sealed record SizeSeries(int Panel, string Name, bool IsOptimum, ILookup<string, double?> ByCase);

    /// <summary>Runs that minimise one thing, and the figure of theirs that is drawn.</summary>
    private sealed record SizePanel(CohortRun[] Runs, Minimise Minimised, Minimise Shown)
    {
        public string Title => Minimised is Minimise.Spots or Minimise.Layers
            ? $"planned for the fewest {Amount(Minimised)}"
            : $"planned for the least {Amount(Minimised)}";

        public string Quantity => Shown == Minimise.Time ? "delivery time (s)" : Amount(Shown);

        private bool HasOneOptimum =>
            Runs.GroupBy(run => run.Case).All(own => own.DistinctBy(run => run.Optimum).Count() == 1);

        public static SizePanel[] Of(IGrouping<Minimise, CohortRun> runs)
        {
            var own = new SizePanel([.. runs], runs.Key, runs.Key);
            var showsTime = runs.Key == Minimise.Layers && runs.Any(run => run.Plan!.Seconds is not null);
            return showsTime ? [own, own with { Shown = Minimise.Time }] : [own];
        }

        public IEnumerable<SizeSeries> Series(int number, Func<CohortRun, string> nameOf)
        {
            var optima = new SizeSeries(number, "the optimum", IsOptimum: true, ByCase(Runs, run => run.Optimum!));
            var plans = Runs.GroupBy(run => run.Request).Select(own =>
                new SizeSeries(number, nameOf(own.First()), IsOptimum: false, ByCase(own, run => run.Plan!)));
            return HasOneOptimum ? plans.Prepend(optima) : plans;
        }

        private ILookup<string, double?> ByCase(IEnumerable<CohortRun> runs, Func<CohortRun, PlanFigures> figures) =>
            runs.ToLookup(run => run.Case, run => figures(run).Size(Shown));
    }
}
