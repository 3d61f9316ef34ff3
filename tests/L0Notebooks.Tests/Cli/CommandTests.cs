using System.Diagnostics;
using System.Security.Cryptography;
using L0Notebooks.Cli;
using L0Notebooks.Files;
using L0Notebooks.Proton;
using static L0Notebooks.Tests.Cli.Commands;

namespace L0Notebooks.Tests.Cli;

public sealed class CommandTests : IDisposable
{
    private readonly TempFolder scratch = new();

    private static string Workspace => TempFolder.Stored("workspace.mat");

    private static string Table => TempFolder.Stored("table.xlsx");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Plan_writes_its_files_and_names_its_input()
    {
        var machine = scratch.Write("m.json", """{ "spotSeconds": 100 }""");
        Succeeds("plan", Workspace, "--within", "5", "--machine", machine, "--out", scratch["out"]);

        var written = Directory.GetFiles(scratch["out"]).Select(Path.GetFileName).Order();
        Assert.Equal(["front.csv", "report.html", "summary.json", "weights.csv", "weights.mat"], written);
        Assert.Equal("spot,beam,energy,weight,x,y,gantryAngle", File.ReadLines(scratch["out/weights.csv"]).First());
        var summary = SummaryFile.Load(scratch["out/summary.json"]);
        var hash = Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Workspace)));
        Assert.Equal(hash, summary["inputs"][0].GetProperty("sha256").GetString());
        Assert.InRange(summary["deliverySeconds"].GetDouble(), 200, 201);
        Assert.Contains("not for clinical use", File.ReadAllText(scratch["out/report.html"]));
    }

    [Fact]
    public void Fit_proves_answers_lambdas_and_its_model_predicts()
    {
        var output = Succeeds(
            "fit", Table, "--response", "y", "--max-size", "4", "--exact",
            "--lambda", "1e9", "--lambda", "0", "--choose", "bic", "--out", scratch["out"]);
        Assert.Contains("The fit is exact at size 3.", output);
        Assert.Equal(4, SummaryFile.Load(scratch["out/summary.json"])["provenSizes"].GetArrayLength());
        var sizes = File.ReadLines(scratch["out/coefficients.csv"]).Select(line => line.Split(',')[0]);
        Assert.Equal(["size", "1", "2", "3", "4"], sizes.Distinct());
        Assert.Equal("1000000000,(intercept),313.625", File.ReadLines(scratch["out/lambdas.csv"]).ElementAt(1));

        Succeeds("predict", scratch["out/model.json"], Table, "--out", scratch["out"]);
        Near.Equal([10, 1234.5, 3, 7], DataFile.Load(scratch["out/predictions.csv"], "prediction").Regression.Y);
    }

    [Fact]
    public void A_reused_folder_loses_an_earlier_runs_results_and_nothing_else()
    {
        var table = scratch.Write("t.csv", "x,site,y\n1,a,2\n2,a,4.1\n3,b,6.5\n4,b,7\n5,c,10\n");
        string[] fit = ["fit", table, "--response", "y", "--max-size", "1", "--out", scratch["out"]];
        Succeeds("plan", TempFolder.Stored("workspace.mat"), "--out", scratch["out"]);
        Succeeds([.. fit, "--lambda", "1"]);
        Succeeds("predict", scratch["out/model.json"], table, "--out", scratch["out"]);
        Assert.True(File.Exists(scratch["out/model.json"]) && File.Exists(scratch["out/lambdas.csv"]));

        scratch.Write("out/front.csv", "my,own\n1,2\n");
        Succeeds([.. fit, "--fold-column", "site"]);
        Assert.Equal(
            ["coefficients.csv", "front.csv", "model.json", "path.csv", "report.html", "summary.json"],
            Directory.GetFiles(scratch["out"]).Select(Path.GetFileName).Order());
        Assert.Equal("3-fold cross-validation", SummaryFile.Load(scratch["out/summary.json"])["criterion"].GetString());

        var overInput = Run("fit", scratch["out/path.csv"], "--response", "loss", "--max-size", "1", "--out", fit[^1]);
        Assert.Contains("would replace the input", overInput.Error);
    }

    [Fact]
    public void Names_stay_text_in_reports_and_spreadsheets()
    {
        var table = scratch.Write("t.csv", "=1+1,</script><b>,y\n1,5,2\n2,3,1\n4,4,9\n0,1,3\n");
        Succeeds("fit", table, "--response", "y", "--max-size", "2", "--out", scratch["fit"]);
        Assert.Contains("2,'=1+1,", File.ReadAllText(scratch["fit/coefficients.csv"]));

        var goals = TempFolder.Stored("goals.json");
        Succeeds("plan", Workspace, "--objectives", goals, "--out", scratch["plan"]);
        Succeeds("tradeoffs", Workspace, "--objectives", goals, "--balances", "2", "--out", scratch["tradeoffs"]);
        Assert.All(["fit", "plan", "tradeoffs"], folder =>
        {
            var page = File.ReadAllText(scratch[$"{folder}/report.html"]);
            Assert.Contains("&lt;/script&gt;&lt;b&gt;", page);
            Assert.DoesNotContain("</script><b>", page);
        });
    }

    [Theory]
    [InlineData(2, "missing.mat: there is no such file", "plan", "missing.mat")]
    [InlineData(2, "table.csv: this is not a MAT-file", "plan", "@table.csv")]
    [InlineData(2, "part-cst.mat: dij and pln cannot be found", "plan", "@part-cst.mat")]
    [InlineData(2, "--objectives", "plan", "@matrix-csc.npz")]
    [InlineData(2, "--within must be a number of at least 0, not 'NaN'", "plan", "@workspace.mat", "--within", "NaN")]
    [InlineData(2, "The nearest is --within", "plan", "@workspace.mat", "--witin", "5")]
    [InlineData(2, "spots, layers, time, objective", "plan", "@workspace.mat", "--minimise", "dose")]
    [InlineData(3, "fewest spots found within it are 2", "plan", "@workspace.mat", "--max-spots", "1")]
    [InlineData(2, "table.csv: row 4, column 'y'", "fit", "@table.csv", "--response", "y", "--max-size", "1")]
    [InlineData(
        2, "--max-nodes needs --exact",
        "fit", "@table.xlsx", "--response", "y", "--max-size", "1", "--max-nodes", "5")]
    [InlineData(2, "two classes", "fit", "@table.xlsx", "--response", "y", "--max-size", "1", "--family", "logistic")]
    [InlineData(
        2, "takes no groups",
        "fit", "@table.xlsx", "--response", "y", "--max-size", "1", "--group", "kind", "--exact")]
    public void A_failure_is_one_message_and_touches_no_result(int code, string message, params string[] arguments)
    {
        var earlier = scratch.Write("summary.json", "earlier");
        var run = Run([.. arguments.Select(WithStoredPath), "--out", scratch[""]]);

        var lines = run.Error.TrimEnd().Split('\n');
        var failure = Assert.Single(lines, line => !line.Contains("warning", StringComparison.Ordinal));
        Assert.Contains(message, failure);
        Assert.Equal(code, run.Code);
        Assert.Equal("earlier", File.ReadAllText(earlier));
        Assert.Single(Directory.GetFiles(scratch[""]));

        static string WithStoredPath(string argument) =>
            argument.StartsWith('@') ? TempFolder.Stored(argument[1..]) : argument;
    }

    [Fact]
    public void A_stopped_run_keeps_the_latest_state_and_is_marked()
    {
        using var stop = new CancellationTokenSource();
        var steps = Proton.Cases.Small.PlanSteps().Take(3).ToArray();
        IEnumerable<PlanResult> Endless()
        {
            yield return steps[2];
            stop.Cancel();
            Thread.Sleep(Timeout.Infinite);
        }

        var host = new Host(TextWriter.Null, TextWriter.Null, IsTerminal: true, stop.Token);
        using var watch = new Watch(host, timeLimit: null);
        PlanCommand.Save(host, PlanCommand.Follow(watch, Endless()), scratch["out"]);
        Assert.False(SummaryFile.Load(scratch["out/summary.json"]).IsFinished);
        Assert.Equal(steps[2].Plan.Weights, PlanFile.LoadWeights(scratch["out/weights.csv"]));
        Assert.Contains("Unfinished", File.ReadAllText(scratch["out/report.html"]));
    }

    [Fact]
    public void A_time_limit_ends_a_proof_with_its_gap()
    {
        var random = new Random(1);
        var table = scratch.Write("t.csv", string.Join('\n', Enumerable.Range(0, 60).Select(_ => RandomRow())));
        Succeeds(
            "fit", table, "--response", "0", "--max-size", "12", "--exact",
            "--time-limit", "3", "--out", scratch["out"]);
        Assert.False(SummaryFile.Load(scratch["out/summary.json"]).IsFinished);

        string RandomRow() => string.Join(',', Enumerable.Range(0, 300).Select(_ => random.Next(1000)));
    }

    [Fact]
    public void A_run_stopped_before_it_has_anything_says_so()
    {
        using var never = new ManualResetEventSlim();
        var host = new Host(TextWriter.Null, TextWriter.Null, IsTerminal: false, new(canceled: true));
        using var watch = new Watch(host, timeLimit: null);
        Fails.With<NothingFoundException>("being read", () => watch.Read(() => never.Wait(Timeout.Infinite)));
        var silent = Enumerable.Repeat("", 1).Where(_ => never.Wait(Timeout.Infinite));
        Fails.With<NothingFoundException>("before it had found", () => watch.Follow(silent, _ => new("")));
        never.Set();
    }

    [Fact]
    public void A_size_with_no_proof_is_named_with_its_cause()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 12).Select(_ => Row(random.NextDouble(), random.NextDouble()));
        var table = scratch.Write("t.csv", string.Join('\n', rows.Prepend("a,b,c,y")));
        var run = Run("fit", table, "--response", "y", "--max-size", "2", "--exact", "--out", scratch["out"]);
        Assert.Contains("no proof for size 2: some columns are so nearly dependent", run.Error);
        var summary = SummaryFile.Load(scratch["out/summary.json"]);
        Assert.Equal(1, summary["provenSizes"].GetArrayLength());
        Assert.Contains("nearly dependent", summary["warnings"][0].GetString());

        string Row(double a, double y) => FormattableString.Invariant($"{a},{a + 1e-8 * y},{random.NextDouble()},{y}");
    }

    [Fact]
    public void The_demo_gives_the_same_files_on_one_thread_and_on_two()
    {
        Process[] runs = [StartDemo(threads: 1), StartDemo(threads: 2)];
        Assert.All(runs, run => Assert.Contains("(0.5, 1)  3.2500", run.StandardOutput.ReadToEnd()));
        Assert.All(
            ["weights.csv", "weights.mat", "front.csv", "report.html", "time/weights.csv"],
            name => Assert.Equal(File.ReadAllBytes(scratch[$"1/{name}"]), File.ReadAllBytes(scratch[$"2/{name}"])));
    }

    [Fact]
    public void Compare_has_a_row_for_each_method()
    {
        var rows = Run("compare", Workspace).Output.Split('\n')[1..^2];
        var methods = rows.Select(row => row.Split(' ')[0]);
        Assert.Equal(["search", "drop-lightest", "reweighted-l1", "pdasc", "admm", "half-norm"], methods);
    }

    [Fact]
    public void Evaluate_gives_a_plans_own_figures_and_spares_its_folder()
    {
        var planned = Succeeds("plan", Workspace, "--within-gy", "2", "--machine", "shen2017", "--out", scratch["a"]);
        Assert.Contains("D95 of ", planned);
        string[] evaluate = ["evaluate", Workspace, scratch["a/weights.mat"], "--machine", "shen2017"];
        Assert.Equal(planned.Split("Wrote")[0], Succeeds([.. evaluate, "--out", scratch["b"]]).Split("Wrote")[0]);
        var (plan, again) = (SummaryFile.Load(scratch["a/summary.json"]), SummaryFile.Load(scratch["b/summary.json"]));
        Assert.Equal(("evaluate", plan["structures"].ToString()), (again.Kind, again["structures"].ToString()));
        Assert.Equal(2, plan["settings"].GetProperty("withinGy").GetDouble());

        Assert.DoesNotContain("optimum", Succeeds([.. evaluate, "--alone", "--out", scratch["b"]]));
        Assert.Contains("would replace the input", Run([.. evaluate, "--out", scratch["a"]]).Error);
        Assert.Contains("holds 2 weights", Run("evaluate", Workspace, scratch.Write("w.csv", "1\n2\n")).Error);
        Assert.Contains("spot 2 is -2", Run("evaluate", Workspace, scratch.Write("w.csv", "1\n-2\n4\n")).Error);
    }

    [Fact]
    public void Json_can_give_a_workspace_scenarios_and_allowances_that_evaluate_checks()
    {
        var own = MatRad.Load(Workspace);
        var shape = $"{own.DoseMatrix.Rows} {own.DoseMatrix.Columns}";
        scratch.Write("miss.mtx", $"%%MatrixMarket matrix coordinate real general\n{shape} 1\n1 1 1\n");
        var target = own.Structures.First(structure => structure.Kind == StructureKind.Target).Name;
        var json = scratch.Write("more.json", $$"""
            { "scenarios": [{ "matrix": "miss.mtx" }],
              "structures": [{ "name": "{{target}}", "allowances": [{ "figure": "mean", "fall": 1 }] }] }
            """);
        var noDose = scratch.Write("w.csv", "0\n0\n0\n");
        var run = Run("evaluate", Workspace, noDose, "--objectives", json, "--robustness=OWC");
        Assert.Contains("in the worst scenario", run.Output);
        Assert.Contains($"miss the allowance for the mean of '{target}'", run.Error);
    }

    // One voxel gets w or w/2, and should get 3. The worst case is least at w = 4.
    [Theory]
    [InlineData("--robustness=COWC", 1, 1)]
    [InlineData("--nominal", 0, 2.25)]
    public void Further_matrices_are_scenarios_in_which_every_plan_is_evaluated(string option, double own, double low)
    {
        const string Banner = "%%MatrixMarket matrix array real general\n1 1\n";
        var goals = scratch.Write("goals.json", """
            { "robustness": "OWC", "structures": [
              { "name": "T", "kind": "target", "voxels": [0], "goals": [{ "type": "SquaredDeviation", "dose": 3 }] }] }
            """);
        string[] matrices = [scratch.Write("dose.mtx", $"{Banner}1\n"), scratch.Write("low.mtx", $"{Banner}0.5\n")];
        var output = Succeeds(["plan", .. matrices, "--objectives", goals, option, "--out", scratch["out"]]);
        Assert.Contains("D95 of T, worst scenario", output);
        var summary = SummaryFile.Load(scratch["out/summary.json"]);
        Near.Equal(own, summary["objective"].GetDouble(), 1e-3, scale: 1);
        Assert.Equal("low", summary["scenarios"][1].GetProperty("name").GetString());
        Near.Equal(low, summary["scenarios"][1].GetProperty("objective").GetDouble(), 1e-3);
    }

    private Process StartDemo(int threads)
    {
        string[] arguments = [typeof(App).Assembly.Location, "demo", "--out", scratch[$"{threads}"]];
        return Process.Start(new ProcessStartInfo("dotnet", arguments)
        {
            Environment = { ["DOTNET_PROCESSOR_COUNT"] = $"{threads}" },
            RedirectStandardOutput = true,
        })!;
    }
}
