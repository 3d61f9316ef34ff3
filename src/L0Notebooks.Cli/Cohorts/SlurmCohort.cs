using System.Runtime.InteropServices;
using L0Notebooks.Files;

namespace L0Notebooks.Cli;

/// <summary>
/// Runs a cohort as a job array. Nothing is kept of the job but what Slurm keeps: its name stands for the folder, and
/// its comment for the work. So the command may be left at any moment, and repeated to go on.
/// </summary>
internal sealed class SlurmCohort(Host host, CohortStore store, SlurmJob job, string[] arguments)
{
    // Every name reaches this script as an argument, and is quoted. It opens its own log, since sbatch would read
    // a % or a backslash in that path as a pattern.
    private const string Script = """
        #!/bin/sh
        exec >> "$1/${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log" 2>&1
        cd -- "$2" || exit
        dotnet=$3 l0=$4
        shift 4
        export DOTNET_PROCESSOR_COUNT="${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}"
        exec "$dotnet" "$l0" cohort --task "$SLURM_ARRAY_TASK_ID" "$@"

        """;

    private const string ScriptFile = "task.sh", LogFolder = "slurm";
    private const int NameDigits = 16;

    // The queue is asked after a share of the time waited so far, within these seconds, to spare its controller.
    private const double PauseShare = 0.05, ShortestPause = 0.5, LongestPause = 30;

    // A controller that is busy or restarting may not answer for a while.
    private const int MostSilences = 10;

    private readonly Slot[][] slots = store.Slots();

    private string Logs => Path.Combine(CohortNames.FullPath(store.Folder), LogFolder);

    private string JobName => $"l0-cohort-{CohortStore.Hash([Logs])[..NameDigits]}";

    private string Work =>
        CohortStore.Hash(slots.SelectMany(own => own).Select(slot => $"{slot.Run.Folder} {slot.LimitedKey}"));

    // The runtime lies in shared/Microsoft.NETCore.App/VERSION, beside the host.
    private static string Dotnet => Path.GetFullPath("../../../dotnet", RuntimeEnvironment.GetRuntimeDirectory());

    public CohortRun[] Run()
    {
        var all = Enumerable.Range(1, slots.Length);
        var known = Slurm.Tasks(JobName);
        var tasks = Follow(Running(known) ?? SubmitUnsettled(known));

        // Slurm requeues what it can. A task that it could not gets one more try.
        int[] lost = [.. tasks.Values.Where(task => task.WasLost && Lacks(task.Number)).Select(task => task.Number)];
        var retried = host.Stop.IsCancellationRequested ? [] : Follow(Resubmit(lost));
        return [.. all.SelectMany(number => Explained(number, Last(number)))];

        SlurmTask? Last(int number) => retried.GetValueOrDefault(number) ?? tasks.GetValueOrDefault(number);
    }

    private static string Ending(SlurmTask task) => $"Its task ended as {task.State}. See {LogFolder}/{task.Log}.";

    private IEnumerable<CohortRun> Runs(int number) => slots[number - 1].Select(store.Stored);

    private bool Lacks(int number) => Runs(number).Any(run => run.Status == RunStatus.Missing);

    private long? Running(SlurmTask[] known)
    {
        if (known.FirstOrDefault(task => task.IsLive) is not { } live)
        {
            return null;
        }

        Require.That(
            live.Comment == Work,
            $"Job {live.Job} still writes to this folder, from other inputs or settings. Wait for it, or scancel it.");
        host.Out.WriteLine($"Job {live.Job} is still at work on this cohort, so nothing is submitted.");
        return live.Job;
    }

    private long? SubmitUnsettled(SlurmTask[] known)
    {
        int[] numbers = [.. Enumerable.Range(1, slots.Length).Where(number => Runs(number).Any(run => !run.IsSettled))];
        var latest = known.Where(task => task.Comment == Work).OrderByDescending(task => task.Job);
        var ended = latest.DistinctBy(task => task.Number).Where(task => Lacks(task.Number));
        host.Warn(ended.Select(task => $"{slots[task.Number - 1][0].Run.Case} is sent again. {Ending(task)}"));
        return Submit(numbers);
    }

    // What the first job has done is still to be collected.
    private long? Resubmit(int[] numbers)
    {
        try
        {
            return Submit(numbers);
        }
        catch (IOException e)
        {
            host.Warn([e.Message]);
            return null;
        }
    }

    private long? Submit(int[] numbers)
    {
        if (numbers is [])
        {
            return null;
        }

        Output.Write(Logs, OutputFile.Text(ScriptFile, Script.ReplaceLineEndings("\n")));
        var id = Slurm.Submit(
        [
            $"--job-name={JobName}", $"--comment={Work}", $"--array={string.Join(',', numbers.Order())}",
            "--output=/dev/null", "--requeue", .. job.Options,
            Path.Combine(Logs, ScriptFile), Logs, Environment.CurrentDirectory, Dotnet, typeof(App).Assembly.Location,
            .. arguments,
        ]);
        host.Out.WriteLine($"Submitted job {id} for {numbers.Length} of {slots.Length} cases.");
        return id;
    }

    /// <summary>Waits for a job, and gives the last that was seen of each of its tasks.</summary>
    private Dictionary<int, SlurmTask> Follow(long? id)
    {
        Dictionary<int, SlurmTask> seen = [];
        var isLive = id is not null;
        var started = host.Seconds;
        var shown = "";
        while (isLive && job.Waits && !host.Stop.IsCancellationRequested)
        {
            var tasks = Array.FindAll(Tasks(), task => task.Job == id);
            Array.ForEach(tasks, task => seen[task.Number] = task);
            isLive = tasks.Any(task => task.IsLive);
            var progress = Progress(tasks);
            if (progress != shown)
            {
                host.Out.WriteLine(progress);
                shown = progress;
            }

            Pause(isLive ? Math.Clamp(PauseShare * (host.Seconds - started), ShortestPause, LongestPause) : 0);
        }

        if (isLive)
        {
            host.Out.WriteLine($"Job {id} goes on. Repeat the command to collect it, or stop it with: scancel {id}");
        }

        return seen;
    }

    private SlurmTask[] Tasks(int silences = 0)
    {
        try
        {
            return Slurm.Tasks(JobName);
        }
        catch (IOException e) when (silences < MostSilences && !host.Stop.IsCancellationRequested)
        {
            host.Warn([e.Message]);
            Pause(LongestPause);
            return Tasks(silences + 1);
        }
    }

    private void Pause(double seconds) => host.Stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(seconds));

    private string Progress(SlurmTask[] tasks)
    {
        Slot[] all = [.. slots.SelectMany(own => own)];
        var states = tasks.CountBy(task => task.State).OrderBy(state => state.Key, StringComparer.Ordinal);
        var counts = string.Join(", ", states.Select(state => $"{state.Value} {state.Key}"));
        return $"[{all.Count(store.HasEnded)}/{all.Length}] Tasks: {counts}";
    }

    private IEnumerable<CohortRun> Explained(int number, SlurmTask? task) => Runs(number).Select(run =>
        run.Status == RunStatus.Missing && task is { IsLive: false } ? run with { Cause = Ending(task) } : run);
}
