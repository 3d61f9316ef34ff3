using L0Notebooks.Files;
using static L0Notebooks.Plots.ReportPage;

namespace L0Notebooks.Plots;

/// <summary>The report on a cohort: its paired comparisons, and each run with a link to its plan.</summary>
internal static class CohortReport
{
    private const string Method =
        "A saving is a share of the rival's amount in the same case, over the cases in which both runs finished. "
        + "The mean saving is geometric. Its 95% interval is Student's, on the logarithms of the ratios, and takes "
        + "the cases as a random sample. Won, tied and lost count cases.";

    private const string Doses =
        "D95 falls and D2 rises are the largest changes from the optimum in any structure, in Gy. With scenarios, "
        + "that is nominally or at the worst. In brackets is the optimum's figure.";

    private const string CostsMethod =
        "Each is the most by which the request's plan is worse than its rival's, in any structure of any case. A "
        + "negative cost is a gain in all of them. Doses are in Gy, and LET is in keV/µm, for organs with dose. The "
        + "errors are the protocol's evaluation, or else 28 of 3 mm and 3.5%. Spot errors are 1 mm, at random. The "
        + "other columns are of the nominal dose.";

    public static string ToPage(IReadOnlyList<CohortRun> runs)
    {
        var comparisons = PairedComparison.Of(runs);
        var unfinished = runs.Count(run => run.Status != RunStatus.Finished);
        var gaps = Notice($"{unfinished} of {runs.Count} runs did not finish, and are in no pair.");
        var cases = runs.DistinctBy(run => run.Case).Count();
        var charts = comparisons.GroupBy(one => one.Request).Select(own => Section(
            $"What {own.Key} saves", Pair([.. own.Select(comparison => Draw(Charts.Savings(comparison)))])));
        return Page(
            $"A cohort of {cases} {(cases == 1 ? "case" : "cases")}",
            Notice(PlanReport.NotClinical),
            unfinished > 0 ? gaps : Html.Empty,
            comparisons.Count > 0 ? Section("Paired comparisons", Comparisons(comparisons) + Note(Method)) : Html.Empty,
            comparisons.Count > 0 ? Section("What they cost", Costs(comparisons) + Note(CostsMethod)) : Html.Empty,
            unfinished < runs.Count ? Section("Each case", Draw(Charts.Sizes(runs))) : Html.Empty,
            Html.Join(charts),
            Section("Runs", Runs(runs) + Note(Doses)),
            GoalTables.Of(runs),
            Warnings(runs));
    }

    public static string[][] ComparisonRows(IEnumerable<PairedComparison> comparisons) =>
    [
        ["request", "against", "cases", "saving", "95% interval", "least", "median", "most", "won, tied, lost"],
        .. comparisons.Select(one => (string[])
        [
            one.Request,
            one.Rival,
            $"{one.Pairs.Count}",
            Percent(one.Saving),
            one.Interval is var (low, high) ? $"{Percent(low)} to {Percent(high)}" : "",
            Percent(one.Least.Saving),
            Percent(one.Median),
            Percent(one.Most.Saving),
            $"{one.Wins}, {one.Ties}, {one.Losses}",
        ]),
    ];

    public static string[][] CostRows(IEnumerable<PairedComparison> comparisons) =>
    [
        [
            "request", "against", "D95 falls", "under errors", "under spot errors",
            "D2 rises", "mean rises", "LET rises",
        ],
        .. from one in comparisons
           let worst = one.WorstCosts
           let costs = (double?[])
           [
               worst.D95Fall, worst.D95FallUnderErrors, worst.D95FallUnderSpotErrors,
               worst.D2Rise, worst.MeanRise, worst.LetRise,
           ]
           select (string[])[one.Request, one.Rival, .. costs.Select(cost => Tables.Fixed(cost, 2))],
    ];

    public static Html Comparisons(IEnumerable<PairedComparison> comparisons) => Paired(ComparisonRows(comparisons));

    private static Html Costs(IEnumerable<PairedComparison> comparisons) => Paired(CostRows(comparisons));

    private static Html Paired(string[][] rows) =>
        Html.Element("div", Html.Grid(rows[0], rows[1..], words: 2), "class=\"figures\"");

    private static Html Runs(IEnumerable<CohortRun> runs) => Html.Grid(
        ["case", "request", "status", "spots", "layers", "delivery (s)", "objective", "D95 falls", "D2 rises"],
        runs.Select(run => (object?[])
        [
            run.Case,
            run.Plan is not null ? Link(run) : run.Request,
            Status(run),
            Beside(run, figures => figures.Spots, "F0"),
            Beside(run, figures => figures.Layers, "F0"),
            Beside(run, figures => figures.Seconds, "F1"),
            Beside(run, figures => figures.Objective, "G4"),
            Tables.Fixed(run.D95Fall, 2),
            Tables.Fixed(run.D2Rise, 2),
        ]),
        words: 3);

    private static string Percent(double share) => $"{Tables.Fixed(100 * share, 1)}%";

    private static Html Status(CohortRun run) => run.Status == RunStatus.Finished
        ? Html.Text("finished")
        : Html.Element("span", SummaryFile.Word(run.Status), "class=\"missed\"") + Html.Text($" {run.Cause}");

    // A space that does not break keeps the two figures on one line.
    private static string Beside(CohortRun run, Func<PlanFigures, double?> figure, string format) =>
        run is { Plan: { } plan, Optimum: { } optimum } && figure(plan) is { } own
            ? $"{Tables.Format(own, format)}\u00a0({Tables.Format(figure(optimum), format)})"
            : "";

    private static Html Link(CohortRun run)
    {
        var parts = run.Folder.Split('/').Append(run.HasReport ? RunRecord.ReportFile : "summary.json");
        return Html.Element("a", run.Request, $"href=\"{string.Join('/', parts.Select(Uri.EscapeDataString))}\"");
    }

    private static Html Warnings(IEnumerable<CohortRun> runs)
    {
        var warnings = runs.SelectMany(run => run.Warnings.Select(text => (run.Case, Text: text))).Distinct();
        string[][] rows = [.. warnings.Select(warning => (string[])[warning.Case, warning.Text])];
        return rows is [] ? Html.Empty : Section("Warnings", Html.Grid(["case", "warning"], rows, words: 2));
    }
}
