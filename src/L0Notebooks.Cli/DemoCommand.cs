using System.CommandLine;
using L0Notebooks.Plots;
using L0Notebooks.Proton;

namespace L0Notebooks.Cli;

/// <summary><c>l0 demo</c>.</summary>
internal static class DemoCommand
{
    private const double Step = 0.1;
    private const string TimeFolder = "time";

    public static Command Create(Host host)
    {
        var options = new Options("demo", "Solve the paper's examples and plan the built-in phantom. Needs no input.");
        var folder = options.Out(results: [], required: false);
        return options.Runs(() =>
        {
            var into = folder();
            host.Table([["The paper's examples", "reaches", "value"], .. Examples()]);
            var phantom = Phantom.FixedBeams().ToCase();
            var described = $"A water phantom with 3 beams and {phantom.DoseMatrix.Columns} candidate spots";
            host.Out.WriteLine($"\n{described}: the fewest spots and the least time within 5% of the optimum.");
            using var watch = new Watch(host, timeLimit: null);
            var fewest = PlanCommand.Follow(watch, phantom.PlanSteps(new(), watch.Abandoned));
            PlanCommand.Save(host, fewest, into);
            if (host.Stop.IsCancellationRequested)
            {
                PlanCommand.Print(host, fewest);
                return;
            }

            // Annealing the layers would double the wait.
            var forTime = phantom.PlanSteps(new() { Minimise = Minimise.Time, Effort = 0 }, watch.Abandoned);
            var quickest = PlanCommand.Follow(watch, forTime);
            PlanCommand.Save(host, quickest, into is null ? null : Path.Combine(into, TimeFolder));
            Print(host, fewest, quickest);
            host.Out.WriteLine(into is null
                ? "Pass --out DIR for the weights and reports."
                : $"Wrote the plan for spots to {into}, and the plan for time to {Path.Combine(into, TimeFolder)}. "
                    + "Each has a report.html.");
        });
    }

    private static void Print(Host host, PlanResult fewest, PlanResult quickest)
    {
        string[] headings = ["", "optimum", "for spots", "change", "for time", "change"];
        host.Table([headings, .. Tables.Savings(fewest.Optimum, fewest.Plan, quickest.Plan)]);
        foreach (var (name, result) in ((string, PlanResult)[])[("for spots", fewest), ("for time", quickest)])
        {
            var rows = DoseTables.LargestChanges(result);
            host.Out.WriteLine();
            host.Table([[rows[0][0], "optimum", name, "change"], .. rows[1..]]);
        }

        host.Out.WriteLine($"RBE: {Tables.Rbe(fewest.Plan.Case)}.");
    }

    private static IEnumerable<string[]> Examples()
    {
        var bowl = new L0Problem(Objective.Of((x, y) => x * x + 2 * y * y - 2 * x - 2 * x * y + 3));
        yield return Row("Algorithm 1 from (-3, 2)", bowl.Descend([-3, 2], Step).UntilStationary().Last);
        yield return Row("Algorithm 1 from (3, 0)", bowl.Descend([3, 0], Step).UntilStationary().Last);
        var snapped = bowl.Descend([0, 2], Step, zeroTolerance: 1e-6).UntilStationary();
        yield return Row("Algorithm 1 from (0, 2), zero tolerance 1e-6", snapped.Last);

        var sheets = new L0Problem(Objective.Of((x, y) => (x - 0.5) * (x - 0.5) + 0.25 * (y + 1) * (y + 1)));
        var explored = sheets.Explore([1, 0], Step).LocalMinimisers();
        yield return Row("Algorithm 2 on the second example, its last point", explored.Last);
        var searched = sheets.Search([1, 1]).Last();
        yield return Row("Support search on the second example", searched.X, searched.Merit);

        var pair = new MultiobjectiveProblem([
            Objective.Of((x, y) => (x - 1) * (x - 1) + y * y),
            Objective.Of((x, y) => x * x + (y - 2) * (y - 2))]);
        var weighted = pair.DescendWeighted([0.5, 0.5], [3, 3], Step).UntilStationary();
        yield return Row("Algorithm 3 with equal weights", weighted.Last);

        var maximum = new MultiobjectiveProblem([
            Objective.Of(x => (x - 2) * (x - 2)),
            Objective.Of(x => (x + 1) * (x + 1) + 1)]);
        var run = maximum.DescendGerstewitz(Gerstewitz.Orthant([0, 0]), [3], StepRule.Diminishing(Step));
        yield return Row("Algorithm 4 on the maximum of two", run.Take(20_000).BestSoFar().Last());
    }

    private static string[] Row(string name, Iterate end) => Row(name, end.X, end.Value);

    // Adding zero turns −0 into 0.
    private static string[] Row(string name, Vec x, double value) =>
        [name, $"{Vec.Of([.. x.Select(v => Math.Round(v, 4) + 0)])}", $"{value:F4}"];
}
