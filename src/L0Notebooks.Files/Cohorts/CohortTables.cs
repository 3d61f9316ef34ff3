namespace L0Notebooks.Files;

/// <summary>A cohort's tables. They hold no run times, so the same work gives the same bytes.</summary>
internal static class CohortTables
{
    private static readonly (string Heading, Func<CohortRun, object?> Cell)[] RunColumns =
    [
        ("case", run => run.Case),
        ("request", run => run.Request),
        ("minimise", run => SummaryFile.Word(run.Settings.Minimise)),
        ("method", run => SummaryFile.Word(run.Settings.Method)),
        ("within", run => run.Settings.Within),
        ("withinGy", run => run.Settings.WithinGy),
        ("status", run => SummaryFile.Word(run.Status)),
        ("spots", run => run.Plan?.Spots),
        ("layers", run => run.Plan?.Layers),
        ("deliverySeconds", run => run.Plan?.Seconds),
        ("objective", run => run.Plan?.Objective),
        ("optimumSpots", run => run.Optimum?.Spots),
        ("optimumLayers", run => run.Optimum?.Layers),
        ("optimumDeliverySeconds", run => run.Optimum?.Seconds),
        ("optimumObjective", run => run.Optimum?.Objective),
        ("d95Fall", run => run.D95Fall),
        ("d2Rise", run => run.D2Rise),
        ("folder", run => run.Plan is null ? null : run.Folder),
        ("cause", run => run.Cause),
        ("freeSpots", run => run.Settings.FreeSpots),
        ("meanRise", run => run.Costs.MeanRise),
        ("letRise", run => run.Costs.LetRise),
        ("d95FallUnderErrors", run => run.Costs.D95FallUnderErrors),
        ("d95FallUnderSpotErrors", run => run.Costs.D95FallUnderSpotErrors),
    ];

    private static readonly (string Heading, Func<PairedComparison, object?> Cell)[] ComparisonColumns =
    [
        ("request", one => one.Request),
        ("rival", one => one.Rival),
        ("measure", one => SummaryFile.Word(one.Measure)),
        ("cases", one => one.Pairs.Count),
        ("saving", one => one.Saving),
        ("low", one => one.Interval?.Low),
        ("high", one => one.Interval?.High),
        ("least", one => one.Least.Saving),
        ("median", one => one.Median),
        ("most", one => one.Most.Saving),
        ("wins", one => one.Wins),
        ("ties", one => one.Ties),
        ("losses", one => one.Losses),
        ("nominalD95Fall", one => one.WorstCosts.D95Fall),
        ("nominalD2Rise", one => one.WorstCosts.D2Rise),
        ("meanRise", one => one.WorstCosts.MeanRise),
        ("letRise", one => one.WorstCosts.LetRise),
        ("d95FallUnderErrors", one => one.WorstCosts.D95FallUnderErrors),
        ("d95FallUnderSpotErrors", one => one.WorstCosts.D95FallUnderSpotErrors),
    ];

    public static OutputFile[] Of(IReadOnlyList<CohortRun> runs) =>
    [
        Csv("cohort.csv", runs, RunColumns),
        Csv("comparisons.csv", PairedComparison.Of(runs), ComparisonColumns),
        .. GoalSheet.Of(runs),
    ];

    private static OutputFile Csv<T>(
        string name, IEnumerable<T> rows, (string Heading, Func<T, object?> Cell)[] columns) =>
        OutputFile.Csv(
            name,
            columns.Select(column => column.Heading),
            rows.Select(row => Array.ConvertAll(columns, column => column.Cell(row))));
}
