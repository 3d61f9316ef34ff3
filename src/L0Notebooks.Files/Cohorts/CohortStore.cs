using System.Security.Cryptography;
using System.Text;

namespace L0Notebooks.Files;

/// <summary>A cohort's folder. Cases share only its tables, so each may run in its own process.</summary>
internal sealed class CohortStore
{
    private const string RunsFolder = "runs";

    private readonly Cohort cohort;
    private readonly bool needsReports;
    private readonly string[] names, folders, requests;
    private readonly string[] sharedFiles;
    private readonly ValueList<(string Name, string Sha256)> shared;

    public CohortStore(Cohort cohort, string folder, bool needsReports)
    {
        cohort.Reader.Options.RequireConsistent();
        this.cohort = cohort;
        this.needsReports = needsReports;
        Folder = folder;
        names = CohortNames.OfCases(cohort.Cases);
        folders = CohortNames.Folders(names);
        requests = CohortNames.OfRequests(cohort.Requests);
        sharedFiles = cohort.Reader.SharedFiles();
        shared = Input.Hash(sharedFiles)();
    }

    public string Folder { get; }

    public static string Hash(IEnumerable<object?> parts) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', parts))));

    /// <summary>Every case's runs. This reads all their inputs.</summary>
    public Slot[][] Slots() => [.. Enumerable.Range(0, names.Length).Select(Slots)];

    /// <summary>One case's runs.</summary>
    public Slot[] Slots(int index)
    {
        var runs = cohort.Requests.Zip(requests, (settings, request) =>
            new CohortRun(names[index], request, settings, $"{RunsFolder}/{folders[index]}/{request}"));
        try
        {
            var path = cohort.Cases[index];
            var inputs = Input.Named(path, () => Input.Hash(PatientFile.Files(path))());
            return [.. runs.Select(run => new Slot(
                run with { Cause = "It has not run yet." },
                Key(inputs, run, timeLimit: null),
                Key(inputs, run, cohort.TimeLimit)))];
        }
        catch (InputException e)
        {
            // The file may be back tomorrow, so whatever the folder holds of it stays.
            return [.. runs.Select(run => new Slot(run.With(e) with { IsSettled = true }))];
        }
    }

    /// <summary>What the folder holds of a run, or else the run as missing.</summary>
    public CohortRun Stored(Slot slot)
    {
        var stored = slot.Key is null ? null : RunRecord.Read(FolderOf(slot.Run), slot);
        return stored switch
        {
            null => slot.Run,
            { Plan: null } => stored,
            { HasReport: false } when needsReports => slot.Run,
            _ when stored.Release == SummaryFile.Release => stored,
            _ => stored with { Warnings = [.. stored.Warnings, OfAnotherRelease(stored)] },
        };
    }

    /// <summary>Whether a run has ended, which is quicker to tell than <see cref="Stored"/>.</summary>
    public bool HasEnded(Slot slot) => slot.Key is null || RunRecord.Exists(FolderOf(slot.Run), slot);

    /// <summary>Whether a case's files, and those that all share, are still what its runs were hashed from.</summary>
    public bool IsUnchanged(int index, Slot[] slots) =>
        sharedFiles.All(path => new FileInfo(path) is { Exists: true, Length: > 0 })
        && Input.Hash(sharedFiles)().Equals(shared)
        && Slots(index)[0].Key == slots[0].Key;

    public void Write(Slot slot, CohortRun outcome, OutputFile[] files) =>
        RunRecord.Write(FolderOf(outcome), outcome, slot.KeyOf(outcome)!, files);

    public void WriteTables(IReadOnlyList<CohortRun> runs, params OutputFile[] more)
    {
        OutputFile[] files = [.. CohortTables.Of(runs), .. more];
        Output.Write(Folder, files);
        var sheet = Path.Combine(Folder, GoalSheet.Name);
        if (files.All(file => file.Name != GoalSheet.Name) && EarlierResults.IsResult(sheet))
        {
            File.Delete(sheet);
        }
    }

    private string OfAnotherRelease(CohortRun run)
    {
        var flaw = run.IsRecomputed is null && ComputesDose(run)
            ? ", which judged it on the grid that it was fitted on, so its dose figures are too good"
            : "";
        return $"This plan was stored by release {run.Release}{flaw}. Delete its folder to plan it again.";
    }

    private bool ComputesDose(CohortRun run) =>
        cohort.Reader.IsPatient(cohort.Cases[Array.IndexOf(names, run.Case)]);

    private string FolderOf(CohortRun run) => Path.Combine(Folder, run.Folder);

    private string Key(ValueList<(string Name, string Sha256)> inputs, CohortRun run, double? timeLimit)
    {
        var options = cohort.Reader.Options;

        // Every release makes the first one's keys, so that an upgrade overwrites no stored plan.
        return Hash(
        [
            RunRecord.FirstRelease,
            .. inputs.Concat(shared),
            (options.Nominal, options.BoundMu, options.Robustness),
            timeLimit is { } seconds ? Text.Of(seconds) : null,
            PlanJson.Settings(run.Settings).ToJsonString(),
            .. cohort.Reader.Series,
            .. cohort.Reader.Identifies ? ["identified"] : Array.Empty<string>(),
        ]);
    }
}
