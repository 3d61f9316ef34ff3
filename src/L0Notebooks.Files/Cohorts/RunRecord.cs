using System.Text.Json.Nodes;

namespace L0Notebooks.Files;

/// <summary>
/// A run's <c>run.json</c>: its outcome, the hash of what decided it, and the hash of each of its files. It is written
/// last, so a run that was cut off has none that fits. An outcome with no plan goes in <c>failure.json</c> instead, so
/// that a slip in a protocol destroys no earlier plan.
/// </summary>
internal static class RunRecord
{
    public const string ReportFile = "report.html";

    /// <summary>The first release with cohorts. Its records do not name it.</summary>
    public const string FirstRelease = "0.2.0";

    private const string PlanRecord = "run.json", FailureRecord = "failure.json";
    private const int Format = 1;

    private static readonly string[] PlanFiles =
        ["weights.csv", "weights.mat", "front.csv", GoalSheet.Name, "schedule.csv", "summary.json", ReportFile];

    public static void Write(string folder, CohortRun run, string key, OutputFile[] files)
    {
        Output.Write(folder, files);
        if (run.Plan is not null)
        {
            RemoveLeftovers(folder, files);
        }

        var hashes = Input.Hash(files.Select(file => Path.Combine(folder, file.Name)))();
        Output.Write(folder, OutputFile.Json(run.Plan is null ? FailureRecord : PlanRecord, new JsonObject
        {
            ["formatVersion"] = Format,
            ["version"] = run.Release,
            ["key"] = key,
            ["status"] = SummaryFile.Word(run.Status),
            ["cause"] = run.Cause,
            ["settled"] = run.IsSettled,
            ["plan"] = Figures(run.Plan),
            ["optimum"] = Figures(run.Optimum),
            ["d95Fall"] = run.D95Fall,
            ["d2Rise"] = run.D2Rise,
            ["structures"] = StructureFigures.ToJson(run.Structures),
            ["optimumStructures"] = StructureFigures.ToJson(run.OptimumStructures),
            ["recomputed"] = run.IsRecomputed ?? false,
            ["clinicalGoals"] = GoalSheet.Json(run.ClinicalGoals),
            ["warnings"] = SummaryFile.List(run.Warnings.Select(warning => (JsonNode)warning)),
            ["files"] = new JsonObject(hashes.Select(file => KeyValuePair.Create(file.Name, (JsonNode?)file.Sha256))),
        }));
    }

    /// <summary>The stored outcome, or null unless it is for this run and its files are as they were written.</summary>
    public static CohortRun? Read(string folder, Slot slot) =>
        Fitting(folder, slot, json => IsWhole(folder, json["files"]) ? Outcome(slot.Run, json) : null);

    public static bool Exists(string folder, Slot slot) => Fitting(folder, slot, _ => slot.Run) is not null;

    private static CohortRun? Fitting(string folder, Slot slot, Func<Json, CohortRun?> read) =>
        IfSound(Path.Combine(folder, PlanRecord), slot, read)
        ?? IfSound(Path.Combine(folder, FailureRecord), slot, read);

    // A record that is missing or damaged only means that the run is done again.
    private static CohortRun? IfSound(string path, Slot slot, Func<Json, CohortRun?> read)
    {
        try
        {
            return File.Exists(path) ? Json.Load(path, ReadIfFitting) : null;
        }
        catch (InputException)
        {
            return null;
        }

        CohortRun? ReadIfFitting(Json json) =>
            json["formatVersion"].Integer == Format && slot.Fits(json["key"].String) ? read(json) : null;
    }

    private static bool IsWhole(string folder, Json files) =>
        Input.Hash(PlanFiles.Where(name => files[name].Exists).Select(name => Path.Combine(folder, name)))()
            .All(file => file.Sha256 == files[file.Name].String);

    private static CohortRun Outcome(CohortRun run, Json json) => run with
    {
        Status = json["status"].OneOf<RunStatus>(),
        Cause = json["cause"].Exists ? json["cause"].String : null,
        Release = ReleaseOf(json),

        // What another release refused may now be planned.
        IsSettled = json["settled"].Flag && (json["plan"].Exists || ReleaseOf(json) == SummaryFile.Release),
        Plan = Figures(json["plan"]),
        Optimum = Figures(json["optimum"]),
        D95Fall = json["d95Fall"].NumberOrNull,
        D2Rise = json["d2Rise"].NumberOrNull,
        Structures = StructureFigures.Read(json["structures"]),
        OptimumStructures = StructureFigures.Read(json["optimumStructures"]),
        IsRecomputed = json["recomputed"].Exists ? json["recomputed"].Flag : null,
        ClinicalGoals = GoalSheet.Read(json["clinicalGoals"]),
        Warnings = [.. json["warnings"].Items.Select(warning => warning.String)],
        HasReport = json["files"][ReportFile].Exists,
        WasStored = true,
    };

    private static string ReleaseOf(Json json) => json["version"].Exists ? json["version"].String : FirstRelease;

    private static JsonObject? Figures(PlanFigures? figures) => figures is null ? null : new()
    {
        ["spots"] = figures.Spots,
        ["layers"] = figures.Layers,
        ["deliverySeconds"] = figures.Seconds,
        ["objective"] = figures.Objective,
    };

    private static PlanFigures? Figures(Json json) => !json.Exists ? null : new(
        json["spots"].Integer,
        json["layers"].Exists ? json["layers"].Integer : null,
        json["deliverySeconds"].NumberOrNull,
        json["objective"].Number);

    // An earlier run's files would pass for this run's, and a killed run leaves its drafts.
    private static void RemoveLeftovers(string folder, OutputFile[] written)
    {
        var unwritten = PlanFiles.Append(FailureRecord).Except(written.Select(file => file.Name));
        var earlier = unwritten.Select(name => Path.Combine(folder, name));
        var drafts = PlanFiles.Append(PlanRecord).SelectMany(name => Output.Drafts(folder, name));
        foreach (var path in earlier.Concat(drafts))
        {
            File.Delete(path);
        }
    }
}
