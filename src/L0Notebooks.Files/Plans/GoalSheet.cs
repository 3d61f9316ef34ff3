using System.Text.Json.Nodes;
using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>The sheet of clinical goals, as <c>goals.csv</c> and in JSON.</summary>
internal static class GoalSheet
{
    public const string Name = "goals.csv";

    private static readonly string[] Headings =
        ["structure", "goal", "value", "unit", "met", "worstValue", "metInEveryScenario"];

    /// <summary>A plan's sheet, if it has any goals.</summary>
    public static OutputFile[] Of(Plan plan) =>
        plan.ClinicalGoals() is [_, ..] checks ? [OutputFile.Csv(Name, Headings, checks.Select(Cells))] : [];

    /// <summary>A cohort's sheet, if it has any goals.</summary>
    public static OutputFile[] Of(IEnumerable<CohortRun> runs)
    {
        object?[][] rows =
        [
            .. from run in runs
               from check in run.ClinicalGoals
               select (object?[])[.. Cells(check), run.Case, run.Request],
        ];
        return rows is [] ? [] : [OutputFile.Csv(Name, [.. Headings, "case", "request"], rows)];
    }

    public static JsonArray Json(IEnumerable<ClinicalCheck> checks) =>
        SummaryFile.List(checks.Select(check => new JsonObject
        {
            ["structure"] = check.Structure,
            ["goal"] = check.Goal.ToString(),
            ["value"] = check.Value,
            ["unit"] = check.Goal.Unit,
            ["met"] = check.IsMet,
            ["worstValue"] = check.WorstValue,
            ["metInEveryScenario"] = check.IsMetInEveryScenario,
        }));

    public static ValueList<ClinicalCheck> Read(Json list) =>
    [
        .. from json in list.Exists ? list.Items : []
           select new ClinicalCheck(
               json["structure"].String,
               JsonGoal.Clinical(json["goal"]),
               json["value"].NumberOrNull,
               json["worstValue"].NumberOrNull),
    ];

    private static object?[] Cells(ClinicalCheck check) =>
    [
        check.Structure, check.Goal.ToString(), check.Value, check.Goal.Unit, check.IsMet,
        check.WorstValue, check.IsMetInEveryScenario,
    ];
}
