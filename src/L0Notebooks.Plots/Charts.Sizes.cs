using L0Notebooks.Files;
using L0Notebooks.Proton;
using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    /// <summary>
    /// Each case's plans beside its optimum, with a panel for each thing that a cohort's finished runs minimise. Plans
    /// with the fewest layers get one for their delivery time too.
    /// </summary>
    /// <param name="runs">The runs.</param>
    /// <param name="title">The title.</param>
    /// <param name="name">A run's name in the key. Runs of one name have one colour in every panel.</param>
    public static GenericChart Sizes(
        IEnumerable<CohortRun> runs, string? title = null, Func<CohortRun, string>? name = null)
    {
        ArgumentNullException.ThrowIfNull(runs);
        const double Gap = 0.075;
        CohortRun[] finished = [.. runs.Where(run => run.Status == RunStatus.Finished)];
        Require.That(finished is not [], $"No run has finished, so there is nothing to draw.");
        var nameOf = name ?? WithoutMeasure;
        string[] cases = [.. finished.Select(run => run.Case).Distinct()];
        string[] names = [.. finished.Select(nameOf).Distinct()];
        SizePanel[] panels = [.. finished.GroupBy(run => run.Settings.Minimise).SelectMany(SizePanel.Of)];
        var chart = Figure.Of(
            title ?? "Each case's plans beside its optimum",
            new { height = 400, barmode = "group", bargap = 0.25 },
            panels.SelectMany(BarsIn));
        var layout = GenericChart.getLayout(chart);
        foreach (var (i, panel) in panels.Index())
        {
            var (number, step) = (i == 0 ? "" : $"{i + 1}", (1 + Gap) / panels.Length);
            double[] domain = [i * step, (i + 1) * step - Gap];
            var ticks = new { domain, anchor = $"y{number}", type = "category", tickangle = -60 };
            layout.Properties[$"xaxis{number}"] = Figure.Axis(panel.Title, ticks);
            layout.Properties[$"yaxis{number}"] = Figure.Axis(panel.Quantity, new { anchor = $"x{number}" });
        }

        return chart;

        IEnumerable<Trace> BarsIn(SizePanel panel, int place)
        {
            var ofEachCase = panel.Runs.DistinctBy(run => run.Case);
            var optima = Bars("the optimum", Palette.LightGrey, ofEachCase, isOptimum: true);
            var plans = panel.Runs
                .GroupBy(run => run.Request)
                .Select(own => (Name: nameOf(own.First()), Runs: own))
                .Select(own => Bars(own.Name, Palette.Of(names.IndexOf(own.Name)), own.Runs, isOptimum: false));
            return plans.Prepend(optima).Select(bars => bars.InPanel(place + 1));

            Trace Bars(string series, string colour, IEnumerable<CohortRun> own, bool isOptimum)
            {
                var sizes = own.ToDictionary(
                    run => run.Case, run => (isOptimum ? run.Optimum : run.Plan)!.Size(panel.Shown));
                var isKeyed = place == 0 || !(isOptimum || panels[..place].Any(other => other.Has(series, nameOf)));
                return Figure.Trace("bar", new
                {
                    name = Figure.Text(series),
                    x = Array.ConvertAll(cases, Figure.Text),
                    y = Array.ConvertAll(cases, sizes.GetValueOrDefault),
                    marker = new { color = colour },
                    legendgroup = series,
                    showlegend = isKeyed,
                });
            }
        }
    }

    private static string WithoutMeasure(CohortRun run) => run.Request[(run.Request.IndexOf('-') + 1)..];

    /// <summary>Runs that minimise one thing, and the figure of theirs that is drawn.</summary>
    private sealed record SizePanel(CohortRun[] Runs, Minimise Minimised, Minimise Shown)
    {
        public string Title => Minimised is Minimise.Spots or Minimise.Layers
            ? $"planned for the fewest {Amount(Minimised)}"
            : $"planned for the least {Amount(Minimised)}";

        public string Quantity => Shown == Minimise.Time ? "delivery time (s)" : Amount(Shown);

        public static SizePanel[] Of(IGrouping<Minimise, CohortRun> runs)
        {
            var own = new SizePanel([.. runs], runs.Key, runs.Key);
            var showsTime = runs.Key == Minimise.Layers && runs.Any(run => run.Plan!.Seconds is not null);
            return showsTime ? [own, own with { Shown = Minimise.Time }] : [own];
        }

        public bool Has(string series, Func<CohortRun, string> nameOf) => Runs.Any(run => nameOf(run) == series);
    }
}
