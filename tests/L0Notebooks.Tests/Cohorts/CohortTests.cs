using System.Text.RegularExpressions;
using L0Notebooks.Files;
using L0Notebooks.Plots;
using L0Notebooks.Proton;
using L0Notebooks.Tests.Patients;
using L0Notebooks.Tests.Plots;
using static L0Notebooks.Tests.Cli.Commands;

namespace L0Notebooks.Tests.Cohorts;

public sealed partial class CohortTests : IDisposable
{
    private readonly CohortFolder scratch = new();

    private Cohort Both => new([.. scratch.Cases])
    {
        Reader = new() { Objectives = scratch.Protocol },
        Requests = [new(), new() { Method = PlanMethod.DropLightest }],
    };

    private string Out => scratch["out"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_command_writes_each_run_a_row_for_each_and_a_report_that_links_them()
    {
        File.WriteAllText(scratch["bad.mat"], "no workspace");
        var run = Run(
            ["cohort", scratch["bad.mat"], .. scratch.Cases, scratch["absent.mat"], "--objectives", scratch.Protocol,
                "--method", "search,drop-lightest", "--within", "5", "--within", "20", "--out", Out]);
        Assert.Equal(3, run.Code);
        Assert.Contains("8 of 16 runs have no plan", run.Error);
        var rows = File.ReadAllLines(scratch["out/cohort.csv"]);
        Assert.Equal(17, rows.Length);
        Assert.Contains("not a MAT-file", rows[1]);
        Assert.Contains("no such file", rows[^1]);
        Assert.StartsWith("\"'=b", rows[9]);

        Succeeds("plan", scratch.Cases[0], "--objectives", scratch.Protocol, "--out", scratch["alone"]);
        var weights = File.ReadAllText(scratch["out/runs/a.mat/spots-search-within-5/weights.csv"]);
        Assert.Equal(File.ReadAllText(scratch["alone/weights.csv"]), weights);
        var spots = SummaryFile.Load(scratch["alone/summary.json"])["spots"];
        Assert.StartsWith($"a.mat,spots-search-within-5,spots,search,5,,finished,{spots},", rows[5]);

        var page = File.ReadAllText(scratch["out/report.html"]);
        Assert.DoesNotContain("<i>#", page);
        var links = Link().Matches(page).Select(link => Uri.UnescapeDataString(link.Groups[1].Value)).ToArray();
        Assert.Equal(8, links.Count(link => File.Exists(Path.Combine(Out, link))));
    }

    [Fact]
    public void A_repeat_redoes_only_what_is_missing_or_has_changed()
    {
        Assert.Equal([true, true, true, true], Planned(Both));
        var first = CohortFolder.Results(Out);
        Assert.Equal([false, false, false, false], Planned(Both));

        File.Delete(scratch["out/runs/a.mat/spots-search-within-5/weights.mat"]);
        File.WriteAllText(scratch["out/runs/a.mat/spots-drop-lightest-within-5/run.json"], "{");
        File.WriteAllText(scratch["out/runs/a.mat/spots-search-within-5/.front.csv.abcdefgh.xyz"], "a draft");
        Assert.Equal([true, true, false, false], Planned(Both));
        Assert.Equal(first, CohortFolder.Results(Out));

        Tanks.Of(voxel: 4, radius: 14).Save(scratch.Cases[1]);
        Assert.Equal([false, false, true, true], Planned(Both));
        var reseeded = Both with { Requests = [new() { Seed = 1 }, Both.Requests[1]] };
        Assert.Equal([true, false, true, false], Planned(reseeded));
        File.AppendAllText(scratch.Protocol, "// changed");
        Assert.Equal([true, true, true, true], Planned(Both));
    }

    [Fact]
    public void The_sequence_is_lazy_and_an_interrupted_one_leaves_a_whole_table()
    {
        using var stop = new CancellationTokenSource();
        var runs = Both.Run(Out, cancellationToken: stop.Token);
        Assert.False(Directory.Exists(Out));
        foreach (var run in runs)
        {
            stop.Cancel();
        }

        var statuses = File.ReadLines(scratch["out/cohort.csv"]).Skip(1).Select(row => row.Split(',')[6]);
        Assert.Equal(["finished", "missing", "missing", "missing"], statuses);
        Assert.Equal([false, true, true, true], Planned(Both));
    }

    [Fact]
    public void A_case_that_is_away_keeps_its_results_and_a_lack_of_memory_is_tried_again()
    {
        var tight = Both with { Reader = Both.Reader with { MemoryLimit = 0.1 } };
        Assert.All(tight.Run(Out), run => Assert.Contains("GB of memory", run.Cause));
        Assert.Equal([true, true, true, true], Planned(Both));
        File.Move(scratch.Cases[0], scratch["away"]);
        Assert.Equal(RunStatus.Failed, Both.Run(Out).First().Status);
        File.Move(scratch["away"], scratch.Cases[0]);
        Assert.Equal([false, false, false, false], Planned(Both));
    }

    [Fact]
    public void A_slip_in_the_protocol_or_the_limits_destroys_no_plan()
    {
        Assert.Equal([true, true, true, true], Planned(Both));
        Assert.Equal(RunStatus.Infeasible, (Both with { Requests = [new() { MaxSpots = 1 }] }).Run(Out).First().Status);
        File.WriteAllText(scratch.Protocol, Tanks.Protocol.Replace("Angle", "Angel", StringComparison.Ordinal));
        Assert.All(Both.Run(Out), run => Assert.Contains("gantryAngel", run.Cause));
        File.WriteAllText(scratch.Protocol, Tanks.Protocol);
        Assert.Equal([false, false, false, false], Planned(Both));
    }

    [Fact]
    public void A_protocol_that_is_edited_on_the_way_gives_no_result_under_its_old_hash()
    {
        foreach (var run in Both.Run(Out))
        {
            Assert.Equal(run.Case == "a.mat", run.Status == RunStatus.Finished);
            File.WriteAllText(scratch.Protocol, Tanks.Protocol.Replace("60", "6", StringComparison.Ordinal));
        }

        File.WriteAllText(scratch.Protocol, Tanks.Protocol);
        Assert.Equal([false, false, true, true], Planned(Both));
    }

    [Fact]
    public void A_time_limit_decides_only_the_runs_that_reach_it()
    {
        Assert.Equal([true, true, true, true], Planned(Both with { TimeLimit = 1000 }));
        Assert.Equal([false, false, false, false], Planned(Both));
        var slot = new Slot(Both.Run(Out).First(), "plain", "limited");
        Assert.Equal("limited", slot.KeyOf(slot.Run with { Status = RunStatus.Unfinished }));
    }

    [Fact]
    public void A_folder_that_cannot_be_written_spoils_no_other_case()
    {
        Directory.CreateDirectory(scratch["out/runs"]);
        File.WriteAllText(scratch["out/runs/a.mat"], "in the way");
        var statuses = Both.Run(Out).Select(run => run.Status);
        Assert.Equal([RunStatus.Failed, RunStatus.Failed, RunStatus.Finished, RunStatus.Finished], statuses);
    }

    [Fact]
    public void A_stored_record_of_version_1_opens()
    {
        File.Copy(TempFolder.Stored("run-1.json"), scratch["run.json"]);
        var run = RunRecord.Read(scratch[""], new(new("a", "b", new(), ""), Key: "5d41"))!;
        Assert.Equal((RunStatus.Finished, 0.25, "A warning."), (run.Status, run.D95Fall, run.Warnings[0]));
        Assert.Equal((new(12, 3, 7.5, 1.04), new(20, null, null, 1)), (run.Plan, run.Optimum));
    }

    // Release a81422e wrote this run. Only its report is left out.
    [Fact]
    public void A_plan_that_an_earlier_release_stored_is_kept_and_says_so()
    {
        var folder = Directory.CreateDirectory(scratch["out/runs/workspace.mat/spots-search-within-5"]).FullName;
        foreach (var file in Directory.GetFiles(TempFolder.Stored("cohort-1")))
        {
            File.Copy(file, Path.Combine(folder, Path.GetFileName(file)));
        }

        var before = CohortFolder.Results(folder);
        var run = new Cohort([TempFolder.Stored("workspace.mat")]).Run(Out).Single();
        Assert.Equal((true, 2, 3), (run.WasStored, run.Plan!.Spots, run.Optimum!.Spots));
        Assert.Equal(["This plan was stored by release 0.2.0. Delete its folder to plan it again."], run.Warnings);
        Assert.Null(run.Costs.MeanRise);
        Assert.Equal(before, CohortFolder.Results(folder));
    }

    [Fact]
    public void What_another_release_could_not_plan_is_tried_again()
    {
        var hopeless = new Cohort([scratch.Cases[0]]) { Reader = Both.Reader, Requests = [new() { MaxSpots = 1 }] };
        Assert.Equal([true, false], [.. Planned(hopeless), .. Planned(hopeless)]);
        var record = scratch["out/runs/a.mat/spots-search-within-5/failure.json"];
        File.WriteAllText(record, File.ReadAllText(record).Replace($"\"{SummaryFile.Release}\"", "\"0.2.1\""));
        Assert.Equal([true], Planned(hopeless));
    }

    [Fact]
    public void Cases_of_one_name_are_told_apart()
    {
        string[] paths = ["/x/a/case.mat", "/x/b/case.mat", "/x/pt_1/", "/y/PT_1", "/x/a_case.mat"];
        var names = CohortNames.OfCases(paths);
        Assert.Equal(["a/case.mat", "b/case.mat", "pt_1", "PT_1", "a_case.mat"], names);
        Assert.Equal(["a_case.mat", "b_case.mat", "pt_1", "PT_1~2", "a_case.mat~2"], CohortNames.Folders(names));
        Fails.With<ArgumentException>("named twice", () => new Cohort(["pt_1", "./pt_1/"]));
    }

    // SciPy's ttest_rel on the logarithms gives this interval.
    [Fact]
    public void Comparisons_pair_the_cases_in_which_both_finished()
    {
        int?[] own = [90, 40, 210, 75, 10];
        int?[] rival = [100, 50, 200, 75, null];
        var comparisons = PairedComparison.Of([.. Runs(PlanMethod.Search, own), .. Runs(PlanMethod.Admm, rival)]);
        Assert.Equal(["optimum", "Admm"], comparisons.Select(comparison => comparison.Rival));
        var paired = comparisons[1];
        Assert.Equal((2, 1, 1), (paired.Wins, paired.Ties, paired.Losses));
        Assert.Equal(("2", "1"), (paired.Least.Case, paired.Most.Case));
        Near.Equal(1 - Math.Pow(0.9 * 0.8 * 1.05, 0.25), paired.Saving);
        Near.Equal(0.05, paired.Median);
        Near.Equal([-0.12992558, 0.23049569], [paired.Interval!.Value.Low, paired.Interval.Value.High], 1e-6);

        static IEnumerable<CohortRun> Runs(PlanMethod method, int?[] spots) => spots.Select((count, i) =>
            new CohortRun($"{i}", $"{method}", new() { Method = method }, "")
            {
                Status = count is null ? RunStatus.Unfinished : RunStatus.Finished,
                Plan = new(count ?? 1, null, null, 1),
                Optimum = new(300, null, null, 1),
            });
    }

    [Fact]
    public void The_chart_of_sizes_has_a_panel_for_each_measure_and_a_gap_for_a_run_with_no_plan()
    {
        var layers = new PlanSettings { Minimise = Minimise.Layers };
        CohortRun[] runs =
        [
            Finished("<a>", "spots-x", new(), new(7, 5, 11, 1)),
            Finished("<a>", "layers-x", layers, new(9, 3, 8, 1)),
            Finished("1", "spots-x", new(), new(6, 4, 10, 1)),
            new("1", "layers-x", layers, ""),
        ];
        var chart = Charts.Sizes(runs);
        var bars = Drawn.Traces(chart, "x");
        Assert.Equal(["[7,6]", "[3,null]", "[8,null]"], bars.Select(own => own["y"]!.ToJsonString().Replace(".0", "")));
        Assert.Equal([true, false, false], bars.Select(own => (bool)own["showlegend"]!));
        Assert.Equal("&lt;a&gt;", (string?)bars[0]["x"]![0]);
        Assert.Equal([20, 6, 12], Drawn.Traces(chart, "the optimum").Select(own => Drawn.Numbers(own["y"])[0]));
        Assert.Empty(Drawn.Traces(Charts.Sizes([runs[0], runs[0] with { Optimum = runs[0].Plan }]), "the optimum"));
        Fails.With<ArgumentException>("No run has finished", () => Charts.Sizes(runs[3..]));

        static CohortRun Finished(string name, string request, PlanSettings settings, PlanFigures plan) =>
            new(name, request, settings, "") { Status = RunStatus.Finished, Plan = plan, Optimum = new(20, 6, 12, 1) };
    }

    [Fact]
    public void Slurms_options_are_not_dropped_in_silence() => Assert.Contains(
        "need --slurm", Run(["cohort", .. scratch.Cases, "--partition", "long", "--out", Out]).Error);

    [GeneratedRegex("<a href=\"(runs/[^\"]+)\"")]
    private static partial Regex Link();

    private bool[] Planned(Cohort cohort) => [.. cohort.Run(Out).Select(run => !run.WasStored)];
}
