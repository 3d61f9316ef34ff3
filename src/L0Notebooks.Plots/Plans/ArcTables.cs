using L0Notebooks.Proton;
using static L0Notebooks.Plots.LatticeTable;

namespace L0Notebooks.Plots;

/// <summary>What a dynamic arc's dose becomes while the gantry turns, and under errors.</summary>
internal static class ArcTables
{
    public static string Key(Plan plan) =>
        "A plan's figures take each layer from its control point. As delivered, its spots come one after another "
        + $"while the gantry turns, through up to {Tables.Fixed(plan.AsDelivered().WidestSweep, 2)}°.";

    /// <summary>The headings, the objective, each target's D95 and D2, and each other structure's mean.</summary>
    public static string[][] Delivered(Plan plan)
    {
        var delivered = plan.AsDelivered();
        return
        [
            ["", "at control points", "as delivered", "change"],
            Row("objective", plan.Objective, delivered.Objective),
            .. plan.Statistics().Zip(delivered.Statistics()).SelectMany(pair => Rows(pair.First, pair.Second)),
        ];

        string[][] Rows(DoseStatistics before, DoseStatistics after) =>
            plan.Case.Structure(before.Structure).Kind == StructureKind.Target
                ? [Row($"D95 of {before.Structure}", before.D95, after.D95),
                    Row($"D2 of {before.Structure}", before.D2, after.D2)]
                : [Row($"mean of {before.Structure}", before.Mean, after.Mean)];
    }

    public static Html Coverage(Plan plan) => Html.Table(plan.Coverage(), CoverageColumns);

    public static Html ToHtml(Plan plan) =>
        Delivered(plan) is [var headings, .. var rows] ? Html.Grid(headings, rows) : Html.Empty;
}
