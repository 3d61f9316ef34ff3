using L0Notebooks.Proton;

namespace L0Notebooks.Plots;

/// <summary>A plan with free spots beside the lattice's: what it saves, and whether it is more fragile.</summary>
internal static class LatticeTable
{
    public const string Key =
        "Errors are shifts of 3 mm along each axis and range errors of 3.5%, one at a time, and the lowest D95 "
        + "is shown. With spot errors each spot is off by a normal error of 1 mm along each axis, and the mean of 8 "
        + "deliveries is shown.";

    public static (string Heading, Func<Coverage, object?> Cell)[] CoverageColumns =>
    [
        ("target", own => own.Structure),
        ("D95", own => Tables.Fixed(own.Nominal, 2)),
        ("under errors", own => Tables.Fixed(own.UnderErrors, 2)),
        ("under spot errors", own => Tables.Fixed(own.UnderSpotErrors, 2)),
    ];

    /// <summary>The headings, and a row for each figure. With no lattice plan, the optimum stands in.</summary>
    public static string[][] Rows(PlanResult result)
    {
        var (before, after) = (result.Lattice ?? result.Optimum, result.Plan);
        var heaviest = (Before: before.Weights.Max(), After: after.Weights.Max());
        var growth = heaviest.Before > 0 ? Tables.Format(heaviest.After / heaviest.Before - 1, "+0.0%;-0.0%;0.0%") : "";
        return
        [
            ["", result.Lattice is null ? "lattice's optimum" : "lattice plan", "free plan", "change"],
            .. Tables.Savings(before, after).Where(row => !row[0].StartsWith(' ')),
            ["heaviest spot", Tables.Format(heaviest.Before, "G4"), Tables.Format(heaviest.After, "G4"), growth],
            Row("hottest point", before.HotSpot()?.Dose ?? 0, after.HotSpot()?.Dose ?? 0),
            .. before.Coverage().Zip(after.Coverage()).SelectMany(pair => Coverages(pair.First, pair.Second)),
        ];
    }

    public static Html ToHtml(PlanResult result) =>
        Rows(result) is [var headings, .. var rows] ? Html.Grid(headings, rows) : Html.Empty;

    public static string[] Row(string name, double before, double after) =>
        [name, Tables.Fixed(before, 2), Tables.Fixed(after, 2), Tables.Format(after - before, "+0.00;-0.00;0.00")];

    private static string[][] Coverages(Coverage before, Coverage after) =>
    [
        Row($"D95 of {before.Structure}", before.Nominal, after.Nominal),
        Row($"D95 of {before.Structure}, under errors", before.UnderErrors, after.UnderErrors),
        Row($"D95 of {before.Structure}, under spot errors", before.UnderSpotErrors, after.UnderSpotErrors),
    ];
}
