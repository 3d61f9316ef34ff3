using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>A cohort's folder. Cases share only its tables, so each may run in its own process.</summary>
internal sealed class CohortStore
{
    private const string RunsFolder = "runs";

    // A timer takes no longer wait than about this.
    private const double LongestLimit = 4e6;

    private readonly Cohort cohort;
    private readonly Func<PlanResult, string>? report;
    private readonly string[] names, folders, requests;
    private readonly string[] sharedFiles;
    private readonly ValueList<(string Name, string Sha256)> shared;

    public CohortStore(Cohort cohort, string folder, Func<PlanResult, string>? report)
    {
        cohort.Reader.Options.RequireConsistent();
        this.cohort = cohort;
        this.report = report;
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
            var inputs = Input.Named(path, () => Input.Hash(Directory.Exists(path) ? OpenKbp.Files(path) : [path])());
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
        var lacksReport = report is not null && stored is { Plan: not null, HasReport: false };
        return stored is null || lacksReport ? slot.Run : stored;
    }

    /// <summary>Whether a run has ended, which is quicker to tell than <see cref="Stored"/>.</summary>
    public bool HasEnded(Slot slot) => slot.Key is null || RunRecord.Exists(FolderOf(slot.Run), slot);

    public IEnumerable<CohortRun> RunAll(CancellationToken token)
    {
        var slots = Slots();
        CohortRun[] table = [.. slots.SelectMany(own => own).Select(Stored)];
        WriteTables(table);
        foreach (var (place, run) in slots.SelectMany((own, index) => Run(index, own, token)).Index())
        {
            if (!run.WasStored)
            {
                table[place] = run;
                WriteTables(table);
            }

            yield return run;
        }
    }

    /// <summary>One case's runs. The case is read once, and only if one of them needs it.</summary>
    public IEnumerable<CohortRun> Run(int index, Slot[] slots, CancellationToken token)
    {
        var protonCase = new Lazy<ProtonCase>(() => Load(index, slots, token));
        foreach (var slot in slots.TakeWhile(_ => !token.IsCancellationRequested))
        {
            var stored = Stored(slot);
            if ((stored.IsSettled ? stored : Plan(slot, protonCase, token)) is { } run)
            {
                yield return run;
            }
        }
    }

    public void WriteTables(IReadOnlyList<CohortRun> runs, params OutputFile[] more) =>
        Output.Write(Folder, [.. CohortTables.Of(runs), .. more]);

    private string FolderOf(CohortRun run) => Path.Combine(Folder, run.Folder);

    private string Key(ValueList<(string Name, string Sha256)> inputs, CohortRun run, double? timeLimit)
    {
        var options = cohort.Reader.Options;
        return Hash(
        [
            SummaryFile.Release,
            .. inputs.Concat(shared),
            (options.Nominal, options.BoundMu, options.Robustness),
            timeLimit is { } seconds ? Text.Of(seconds) : null,
            PlanJson.Settings(run.Settings).ToJsonString(),
        ]);
    }

    // A file that is edited during a long study must not have its outcome stored under its old hash.
    private ProtonCase Load(int index, Slot[] slots, CancellationToken token)
    {
        ProtonCase loaded;
        try
        {
            loaded = cohort.Reader.Load(cohort.Cases[index], token);
        }
        catch (InputException)
        {
            RequireUnchanged();
            throw;
        }

        RequireUnchanged();
        return loaded;

        void RequireUnchanged()
        {
            var areThere = sharedFiles.All(path => new FileInfo(path) is { Exists: true, Length: > 0 });
            if (!areThere || !Input.Hash(sharedFiles, token)().Equals(shared) || Slots(index)[0].Key != slots[0].Key)
            {
                throw new IOException("Its inputs changed after the cohort had started.");
            }
        }
    }

    // Null if the run was interrupted.
    private CohortRun? Plan(Slot slot, Lazy<ProtonCase> protonCase, CancellationToken token)
    {
        var (run, files) = Outcome(slot.Run, protonCase, token);
        if (token.IsCancellationRequested)
        {
            return null;
        }

        try
        {
            RunRecord.Write(FolderOf(run), run, slot.KeyOf(run)!, files);
            return run;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or InputException)
        {
            return slot.Run.With(e) with { IsSettled = false };
        }
    }

    private (CohortRun Run, OutputFile[] Files) Outcome(
        CohortRun run, Lazy<ProtonCase> protonCase, CancellationToken token)
    {
        try
        {
            var loaded = protonCase.Value;
            var clock = Stopwatch.StartNew();
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(token);
            if (cohort.TimeLimit is < LongestLimit and { } seconds)
            {
                stop.CancelAfter(TimeSpan.FromSeconds(seconds));
            }

            var result = loaded.Plan(run.Settings, stop.Token);
            token.ThrowIfCancellationRequested();
            var files = PlanFile.Of(result, clock.Elapsed.TotalSeconds);
            OutputFile[] page = report is null ? [] : [OutputFile.Text(RunRecord.ReportFile, report(result))];
            return (run.With(result) with { HasReport = report is not null }, [.. files, .. page]);
        }
#pragma warning disable CA1031 // Whatever goes wrong with one case must spoil no other.
        catch (Exception e)
#pragma warning restore CA1031
        {
            return (run.With(e), []);
        }
    }
}
