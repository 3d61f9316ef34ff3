using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace L0Notebooks.Cli;

/// <summary>One task of a job array, as the queue shows it.</summary>
internal sealed record SlurmTask(long Job, int Number, string State, string Comment)
{
    // The states in which the node or the process was lost, and not the job's own time or memory used up.
    private static readonly string[] Lost = ["FAILED", "NODE_FAIL", "BOOT_FAIL", "PREEMPTED"];
    private static readonly string[] Ended =
        [.. Lost, "COMPLETED", "CANCELLED", "TIMEOUT", "OUT_OF_MEMORY", "DEADLINE"];

    public bool IsLive => !Ended.Contains(State);

    public string Log => $"{Job}_{Number}.log";

    public bool WasLost => Lost.Contains(State);
}

/// <summary>Slurm's commands. They are started with lists of arguments, so no shell reads a user's text.</summary>
internal static class Slurm
{
    /// <summary>Submits a job, and gives its number.</summary>
    public static long Submit(IEnumerable<string> arguments)
    {
        var answer = Run("sbatch", ["--parsable", .. arguments]).Trim();

        // On a federation the cluster's name follows, and a site's filter may print lines before.
        var number = answer.Split('\n')[^1].Split(';')[0];
        return long.TryParse(number, CultureInfo.InvariantCulture, out var job)
            ? job
            : throw new IOException($"sbatch gave no job number, but '{answer}'.");
    }

    /// <summary>The user's tasks of one name that Slurm still knows. It forgets ended ones in minutes.</summary>
    public static SlurmTask[] Tasks(string jobName)
    {
        // Without --all, hidden partitions are left out.
        string[] arguments =
            ["--noheader", "--me", "--all", "--array", "--states=all", $"--name={jobName}", "--format=%F|%K|%T|%k"];
        return [.. Run("squeue", arguments).Split('\n').Select(Parse).OfType<SlurmTask>()];
    }

    private static SlurmTask? Parse(string line) =>
        line.Trim().Split('|') is [var job, var task, var state, var comment, ..]
        && long.TryParse(job, CultureInfo.InvariantCulture, out var id)
        && int.TryParse(task, CultureInfo.InvariantCulture, out var number)
            ? new(id, number, state, comment)
            : null;

    private static string Run(string command, string[] arguments)
    {
        var start = new ProcessStartInfo(command, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // A user's defaults for squeue could hide the job.
        foreach (var name in start.Environment.Keys.Where(IsQueueDefault).ToArray())
        {
            start.Environment.Remove(name);
        }

        try
        {
            using var process = Process.Start(start)!;
            var error = process.StandardError.ReadToEndAsync();
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? output : throw new IOException($"{command} failed: {error.Result.Trim()}");
        }
        catch (Win32Exception e)
        {
            throw new IOException($"--slurm needs Slurm's {command}, which cannot be started here.", e);
        }

        static bool IsQueueDefault(string name) => name.StartsWith("SQUEUE_", StringComparison.Ordinal);
    }
}
