using System.Text.Json.Nodes;

namespace L0Notebooks.Files;

/// <summary>
/// A run's <c>run.json</c>: its outcome, the hash of what decided it, and the hash of each of its files. It is written
/// last, so a run that was cut off has none that fits.
/// </summary>
internal static class RunRecord
{
    public const string ReportFile = "report.html";

    private const string Name = "run.json";
    private const int Format = 1;

    private static readonly string[] PlanFiles =
        ["weights.csv", "weights.mat", "front.csv", "summary.json", ReportFile];

    public static void Write(string folder, CohortRun run, string key, OutputFile[] files)
    {
        Output.Write(folder, files);
        RemoveLeftovers(folder, files);
        var hashes = Input.Hash(files.Select(file => Path.Combine(folder, file.Name)))();
        Output.Write(folder, OutputFile.Json(Name, new JsonObject
        {
            ["formatVersion"] = Format,
            ["key"] = key,
            ["status"] = SummaryFile.Word(run.Status),
            ["cause"] = run.Cause,
            ["settled"] = run.IsSettled,
            ["plan"] = Figures(run.Plan),
            ["optimum"] = Figures(run.Optimum),
            ["d95Fall"] = run.D95Fall,
            ["d2Rise"] = run.D2Rise,
            ["warnings"] = SummaryFile.List(run.Warnings.Select(warning => (JsonNode)warning)),
            ["files"] = new JsonObject(hashes.Select(file => KeyValuePair.Create(file.Name, (JsonNode?)file.Sha256))),
        }));
    }

    /// <summary>The stored outcome, or null unless it is for this key and its files are as they were written.</summary>
    public static CohortRun? Read(string folder, CohortRun run, string key) => IfSound(folder, json =>
        json["key"].String == key && IsWhole(folder, json["files"]) ? Outcome(run, json) : null);

    public static string? KeyIn(string folder) => IfSound(folder, json => json["key"].String);

    // A record that is missing or damaged only means that the run is done again.
    private static T? IfSound<T>(string folder, Func<Json, T?> read)
        where T : class
    {
        var path = Path.Combine(folder, Name);
        try
        {
            return File.Exists(path) ? Json.Load(path, ReadIfKnown) : null;
        }
        catch (InputException)
        {
            return null;
        }

        T? ReadIfKnown(Json json) => json["formatVersion"].Integer == Format ? read(json) : null;
    }

    private static bool IsWhole(string folder, Json files) =>
        Input.Hash(PlanFiles.Where(name => files[name].Exists).Select(name => Path.Combine(folder, name)))()
            .All(file => file.Sha256 == files[file.Name].String);

    private static CohortRun Outcome(CohortRun run, Json json) => run with
    {
        Status = json["status"].OneOf<RunStatus>(),
        Cause = json["cause"].Exists ? json["cause"].String : null,
        IsSettled = json["settled"].Flag,
        Plan = Figures(json["plan"]),
        Optimum = Figures(json["optimum"]),
        D95Fall = json["d95Fall"].NumberOrNull,
        D2Rise = json["d2Rise"].NumberOrNull,
        Warnings = [.. json["warnings"].Items.Select(warning => warning.String)],
        HasReport = json["files"][ReportFile].Exists,
        WasStored = true,
    };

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

    // An earlier plan's files would pass for this run's, and a killed run leaves its drafts.
    private static void RemoveLeftovers(string folder, OutputFile[] written)
    {
        var earlier = PlanFiles.Except(written.Select(file => file.Name)).Select(name => Path.Combine(folder, name));
        var drafts = PlanFiles.Append(Name).SelectMany(name => Output.Drafts(folder, name));
        foreach (var path in earlier.Concat(drafts))
        {
            File.Delete(path);
        }
    }
}
