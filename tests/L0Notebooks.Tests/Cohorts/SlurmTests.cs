using System.Text.RegularExpressions;
using L0Notebooks.Cli;
using static L0Notebooks.Tests.Cli.Commands;

namespace L0Notebooks.Tests.Cohorts;

/// <summary>The cohort on a real Slurm.</summary>
public sealed partial class SlurmTests(Cluster cluster) : IClassFixture<Cluster>, IDisposable
{
    private readonly CohortFolder scratch = new();

    private string Out => scratch["out %j \\ $(touch y) 'z"];

    private string[] Cohort =>
        ["cohort", .. scratch.Cases, "--objectives", scratch.Protocol, "--method", "search,drop-lightest"];

    public void Dispose() => scratch.Dispose();

    [SlurmFact]
    public void A_job_takes_the_users_options_and_is_left_and_collected_with_the_files_of_a_local_run()
    {
        var left = OnSlurm("--no-wait", "--partition", "held", "--account", "a b", "--memory", "1500M", "--time", "17");
        var job = JobIn(left);
        Assert.Equal("held|a b|1500M|17:00\n", cluster.Run("squeue", "-h", "-j", job, "-o", "%P|%a|%m|%l").Output);
        Assert.Contains("nothing is submitted", OnSlurm("--no-wait").Output);
        var other = OnSlurm("--no-wait", "--seed", "1");
        Assert.Equal(2, other.Code);
        Assert.Contains("other inputs or settings", other.Output);

        cluster.Run("scontrol", "update", $"job={job}", "partition=main");
        var collected = OnSlurm();
        Assert.Equal(0, collected.Code);
        Assert.Contains("[4/4] Tasks: 2 COMPLETED", collected.Output);
        AssertSameAsLocal();
        Assert.DoesNotContain("Submitted", OnSlurm().Output);
    }

    [SlurmFact]
    public async Task A_task_that_is_requeued_and_one_that_is_killed_are_both_done_in_the_end()
    {
        cluster.CloseGate();
        var waiting = Task.Run(() => OnSlurm());
        var job = BothAtTheGate();
        var first = cluster.ProcessAtGate($"{job}_1");
        Assert.Equal(0, cluster.Run("scontrol", "requeue", $"{job}_1").Code);
        cluster.KillAtGate($"{job}_2");
        Cluster.Await(() => cluster.ProcessAtGate($"{job}_1") != first);
        cluster.OpenGate();
        var run = await waiting;
        Assert.True(run.Code == 0, run.Output);
        Assert.Contains("for 1 of 2 cases", run.Output);
        AssertSameAsLocal();
    }

    [SlurmFact]
    public async Task A_cancelled_task_gets_its_rows_and_is_done_when_the_command_is_repeated()
    {
        cluster.CloseGate();
        var waiting = Task.Run(() => OnSlurm());
        var task = $"{BothAtTheGate()}_1";
        cluster.Run("scancel", task);
        AwaitState(task, "CANCELLED");
        cluster.OpenGate();
        Assert.Equal(3, (await waiting).Code);
        var rows = File.ReadAllLines(Path.Combine(Out, "cohort.csv"));
        Assert.Contains("ended as CANCELLED", rows[1]);
        Assert.Contains(",finished,", rows[3]);
        var again = OnSlurm().Output;
        Assert.Contains("for 1 of 2 cases", again);
        Assert.Contains("a.mat is sent again. Its task ended as CANCELLED", again);
        AssertSameAsLocal();
    }

    [SlurmFact]
    public void What_Slurm_refuses_is_told_in_its_words()
    {
        var run = OnSlurm("--partition", "absent");
        Assert.Equal(2, run.Code);
        Assert.Contains("invalid partition", run.Output);
    }

    private static string JobIn((int Code, string Output) run)
    {
        Assert.True(run.Code == 0, run.Output);
        return Submitted().Match(run.Output).Groups[1].Value;
    }

    [GeneratedRegex(@"Submitted job (\d+)")]
    private static partial Regex Submitted();

    private (int Code, string Output) OnSlurm(params string[] more) =>
        cluster.Run("dotnet", [typeof(App).Assembly.Location, .. Cohort, "--out", Out, "--slurm", .. more]);

    private void AwaitState(string task, string state) =>
        Cluster.Await(() => cluster.Run("squeue", "-h", "-t", "all", "-j", task, "-o", "%T").Output.Trim() == state);

    private string BothAtTheGate()
    {
        Cluster.Await(() => cluster.AtGate.Length == 2);
        return cluster.AtGate[0].Split('_')[0];
    }

    private void AssertSameAsLocal()
    {
        Succeeds([.. Cohort, "--out", scratch["local"]]);
        Assert.Equal(CohortFolder.Results(scratch["local"]), CohortFolder.Results(Out));
    }
}
