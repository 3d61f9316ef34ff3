namespace L0Notebooks.Cli;

/// <summary>What to ask of Slurm: options for sbatch, and whether to wait for the job.</summary>
internal sealed record SlurmJob(string[] Options, bool Waits);

/// <summary>The options that send a cohort to Slurm.</summary>
internal sealed class SlurmOptions(Options options, ReaderOptions reading)
{
    private readonly Func<bool> slurm = options.Flag(
        "--slurm", "Send the work to Slurm, a task for each case with --memory each. Repeat the command to collect.");
    private readonly Func<string?> partition = options.Word("--partition", "NAME", "Slurm's partition.");
    private readonly Func<string?> account = options.Word("--account", "NAME", "The account that Slurm charges.");
    private readonly Func<string?> time = options.Word("--time", "HH:MM:SS", "Slurm's time limit for each case.");
    private readonly Func<int?> cpus = options.Count("--cpus", "N", "Slurm's processors for each case.");
    private readonly Func<bool> noWait = options.Flag("--no-wait", "Leave the job running, and write what is done.");

    /// <summary>Null for a run on this machine.</summary>
    public SlurmJob? Job
    {
        get
        {
            (string Name, string? Value)[] own =
            [
                ("partition", partition()), ("account", account()), ("time", time()),
                ("cpus-per-task", cpus()?.ToString()),
            ];
            Require.That(
                slurm() || (own.All(option => option.Value is null) && !noWait()),
                $"--partition, --account, --time, --cpus and --no-wait need --slurm.");
            var all = own.Append((Name: "mem", Value: reading.Memory?.ToString()));
            var given = all.Where(option => option.Value is not null);
            return slurm() ? new([.. given.Select(option => $"--{option.Name}={option.Value}")], !noWait()) : null;
        }
    }
}
