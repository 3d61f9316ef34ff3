using System.Diagnostics;
using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Plans the runs that a cohort's folder lacks.</summary>
internal sealed class CohortRunner(Cohort cohort, string folder, Func<PlanResult, string>? report)
{
    // A timer takes no longer wait than about this.
    private const double LongestLimit = 4e6;

    public CohortStore Store { get; } = new(cohort, folder, needsReports: report is not null);

    public IEnumerable<CohortRun> RunAll(CancellationToken token)
    {
        var slots = Store.Slots();
        CohortRun[] table = [.. slots.SelectMany(own => own).Select(Store.Stored)];
        Store.WriteTables(table);
        foreach (var (place, run) in slots.SelectMany((own, index) => Run(index, own, token)).Index())
        {
            if (!run.WasStored)
            {
                table[place] = run;
                Store.WriteTables(table);
            }

            yield return run;
        }
    }

    /// <summary>One case's runs. What they share, such as the dose, is found once, and only if one needs it.</summary>
    public IEnumerable<CohortRun> Run(int index, Slot[] slots, CancellationToken token)
    {
        var shared = new Lazy<Shared>(() =>
        {
            var protonCase = Load(index, slots, token);
            return new(protonCase, new(protonCase, cohort.Requests));
        });
        foreach (var slot in slots.TakeWhile(_ => !token.IsCancellationRequested))
        {
            var stored = Store.Stored(slot);
            if ((stored.IsSettled ? stored : Plan(slot, shared, token)) is { } run)
            {
                yield return run;
            }
        }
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
            if (!Store.IsUnchanged(index, slots))
            {
                throw new IOException("Its inputs changed after the cohort had started.");
            }
        }
    }

    // Null if the run was interrupted.
    private CohortRun? Plan(Slot slot, Lazy<Shared> shared, CancellationToken token)
    {
        var (run, files) = Outcome(slot.Run, shared, token);
        if (token.IsCancellationRequested)
        {
            return null;
        }

        try
        {
            Store.Write(slot, run, files);
            return run;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or InputException)
        {
            return slot.Run.With(e) with { IsSettled = false };
        }
    }

    private (CohortRun Run, OutputFile[] Files) Outcome(CohortRun run, Lazy<Shared> shared, CancellationToken token)
    {
        try
        {
            var (protonCase, stages) = shared.Value;
            var clock = Stopwatch.StartNew();
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(token);
            if (cohort.TimeLimit is < LongestLimit and { } seconds)
            {
                stop.CancelAfter(TimeSpan.FromSeconds(seconds));
            }

            var result = protonCase.PlanSteps(run.Settings, stages, stop.Token).Last();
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

    /// <summary>What the runs on one case have in common.</summary>
    private sealed record Shared(ProtonCase Case, SharedStages Stages);
}
