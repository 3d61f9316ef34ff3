using L0Notebooks.Files;
using L0Notebooks.Proton;
using L0Notebooks.Tests.Patients;
using static L0Notebooks.Tests.Cli.Commands;

namespace L0Notebooks.Tests.Cohorts;

public sealed class CostTests : IDisposable
{
    private readonly CohortFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Each_cost_is_that_of_the_structure_which_loses_most()
    {
        StructureFigures[] before = [Target("a", 60, 55), Target("b", 50, 40), Organ("c", 9, 2), Organ("d", 1, 2)];
        StructureFigures[] after =
        [
            Organ("d", 0.5, 9) with { CountsLet = false }, Organ("c", 8, 2.5), Organ("new", 30, 20),
            Target("b", 49, 41), Target("a", 59.5, 52),
        ];
        var costs = DoseCosts.Between(before, after);
        Assert.Equal((1, 3, -0.5, 0.5), (costs.D95Fall, costs.D95FallUnderErrors, costs.MeanRise, costs.LetRise));
        Assert.Null(costs.D95FallUnderSpotErrors);
        Assert.Null(DoseCosts.Between(before[..2], after).MeanRise);

        static StructureFigures Target(string name, double d95, double underErrors) =>
            new(name, StructureKind.Target) { Mean = 2 * underErrors, D95 = d95, D95UnderErrors = underErrors };

        static StructureFigures Organ(string name, double mean, double let) =>
            new(name, StructureKind.Organ) { Mean = mean, Let = let, CountsLet = true };
    }

    [Fact]
    public void A_runs_figures_are_those_of_its_saved_plan_in_the_worst_of_28_errors()
    {
        var cohort = new Cohort([scratch.Cases[0]]) { Reader = new() { Objectives = scratch.Protocol } };
        var run = cohort.Run(scratch["out"]).Single();
        var saved = cohort.Reader.LoadPlan([scratch.Cases[0]], Path.Combine(scratch["out"], run.Folder, "weights.csv"));
        var withErrors = saved.Case.Origin!.Patient.ToCase(
            saved.Case.Origin.Settings with { Uncertainty = Uncertainty.Of28(3, 3.5) });
        var inEach = new Plan(withErrors, saved.Weights).InScenarios().Select(one => one.Plan.Statistics("Target").D95);
        var target = run.Structures.Single(own => own.Structure == "Target");
        Near.Equal(saved.Statistics("Target").D95, target.D95, 1e-6);
        Near.Equal(inEach.Min(), target.D95UnderErrors!.Value, 1e-6);
        Assert.Equal(run.D95Fall, run.Costs.D95Fall);
        Assert.Equal(run with { WasStored = true }, cohort.Run(scratch["out"]).Single());
    }

    [Fact]
    public void A_target_with_no_voxels_has_no_coverage_and_spoils_no_run()
    {
        const string Empty = """
            { "name": "Gone", "kind": "target", "voxels": [], "goals": [{ "type": "SquaredDeviation", "dose": 9 }] },
            """;
        File.WriteAllText(scratch.Protocol, Tanks.Protocol.Replace("\"structures\": [", $"\"structures\": [{Empty}"));
        var cohort = new Cohort([scratch.Cases[0]]) { Reader = new() { Objectives = scratch.Protocol } };
        var run = cohort.Run(scratch["out"]).Single();
        Assert.Null(run.Cause);
        Assert.Equal(["Target"], run.Structures.Where(own => own.D95UnderErrors > 0).Select(own => own.Structure));
    }

    [Fact]
    public void Free_spots_meet_the_lattice_at_their_own_allowance_and_unknown_costs_are_not_passed_over()
    {
        StructureFigures[] known = [new("Target", StructureKind.Target)];
        CohortRun[] runs =
        [
            .. from isFree in (bool[])[false, true]
               from within in (int[])[2, 5]
               from name in (string[])["new", "old"]
               let request = $"{(isFree ? "free" : "lattice")} {within}"
               select new CohortRun(name, request, new() { Within = within, FreeSpots = isFree }, "")
               {
                   Status = RunStatus.Finished,
                   Plan = new(1, null, null, 1),
                   Structures = request == "lattice 2" && name == "old" ? [] : [.. known],
               },
        ];
        Assert.Equal(
            [
                ("lattice 5", "lattice 2", null), ("free 2", "lattice 2", null),
                ("free 5", "free 2", 0), ("free 5", "lattice 5", 0),
            ],
            PairedComparison.Of(runs).Select(one => (one.Request, one.Rival, one.WorstCosts.D95Fall)));
    }

    [Fact]
    public void The_command_sets_free_spots_beside_the_lattice_with_what_they_cost()
    {
        string[] command = ["cohort", scratch.Cases[0], "--objectives", scratch.Protocol, "--out", scratch["out"]];
        Assert.Contains("needs --free-spots", Run([.. command, "--beside-lattice"]).Error);
        Succeeds([.. command, "--beside-lattice", "--free-spots", "--spot-error", "0.5", "--effort", "0"]);
        var rows = File.ReadLines(scratch["out/comparisons.csv"]).Select(row => row.Split(',')).ToArray();
        Assert.Equal(["spots-search-within-5-free", "spots-search-within-5"], rows[^1][..2]);

        var free = SummaryFile.Load(scratch["out/runs/a.mat/spots-search-within-5-free/summary.json"]);
        var fall = D95(free["lattice"].GetProperty("structures")) - D95(free["structures"]);
        Assert.Equal(Text.Of(fall), rows[^1][rows[0].IndexOf("nominalD95Fall")]);
        Assert.Contains("What they cost", File.ReadAllText(scratch["out/report.html"]));

        static double D95(System.Text.Json.JsonElement structures) => structures[0].GetProperty("d95").GetDouble();
    }
}
