using L0Notebooks.Files;
using L0Notebooks.Plots;
using L0Notebooks.Proton;
using L0Notebooks.Tests.Patients;
using static L0Notebooks.Tests.Cli.Commands;

namespace L0Notebooks.Tests.Proton;

/// <summary>The sheet of clinical goals, and what else a plan is warned of.</summary>
public class ClinicalGoalTests
{
    // Eight voxels of 1 cc, which get 1 to 8 Gy. The prescription is 5 Gy.
    private static readonly ProtonCase Cube =
        Cases.Identity(8, new SquaredDeviation(5)) with { Grid = new([0, 10], [0, 10], [0, 10]) };

    private static readonly Vec Doses = [1, 2, 3, 4, 5, 6, 7, 8];

    [Theory]
    [InlineData("D50% >= 5 Gy", "D50% >= 5 Gy", 5, true)]
    [InlineData("d50>5", "D50% > 5 Gy", 5, false)]
    [InlineData("D75% ≥ 95 %", "D75% >= 95%", 60, false)]
    [InlineData("D2cc <= 7 Gy(RBE)", "D2cc <= 7 Gy", 7, true)]
    [InlineData("D0.03 cm³ < 8Gy", "D0.03cc < 8 Gy", 8, false)]
    [InlineData("D8cc <= 1", "D8cc <= 1 Gy", 1, true)]
    [InlineData("V6 <= 30", "V6Gy <= 30%", 37.5, false)]
    [InlineData("V6Gy <= 3 cc", "V6Gy <= 3 cc", 3, true)]
    [InlineData("V95% >= 50%", "V95% >= 50%", 50, true)]
    [InlineData("Dmean <= 4.5", "mean <= 4.5 Gy", 4.5, true)]
    [InlineData("MAX <= 107%", "max <= 107%", 160, false)]
    [InlineData("min >= 1", "min >= 1 Gy", 1, true)]
    public void Each_form_has_its_worked_value(string text, string plain, double value, bool isMet)
    {
        var check = Assert.Single(new Plan(With(Cube, text), Doses).ClinicalGoals());
        Assert.Equal((plain, isMet), ($"{check.Goal}", check.IsMet));
        Assert.Equal(check.Goal, new(plain));
        Near.Equal(value, check.Value!.Value);
    }

    [Theory]
    [InlineData("D95", "no clinical goal")]
    [InlineData("D95 = 60", "no clinical goal")]
    [InlineData("D95 >= 66,5", "no clinical goal")]
    [InlineData("mean <= 2600 cGy", "no clinical goal")]
    [InlineData("D20Gy <= 30%", "each other's units")]
    [InlineData("V20 <= 30 Gy", "each other's units")]
    [InlineData("D105 >= 60", "over 100%")]
    public void Anything_else_is_refused(string text, string cause) =>
        Fails.With<ArgumentException>(cause, () => new ClinicalGoal(text));

    [Fact]
    public void A_goal_has_its_worst_scenario_and_one_that_cannot_be_judged_does_not_pass()
    {
        var uncertain = With(Cube, "mean >= 4", "max <= 9").WithFactors([.. Vec.Filled(8, 0.5)], [.. Vec.Filled(8, 2)]);
        var checks = new Plan(uncertain, Doses).ClinicalGoals();
        Assert.Equal([(true, 2.25), (true, 16)], checks.Select(check => (check.IsMet, check.WorstValue!.Value)));
        Assert.DoesNotContain(checks, check => check.IsMetInEveryScenario);

        var plan = new Plan(With(Cube, "D2cc <= 100") with { Grid = null }, Doses);
        Assert.False(plan.ClinicalGoals()[0].IsMet);
        Assert.Null(new Plan(With(Cube, "D9cc <= 100"), Doses).ClinicalGoals()[0].Value);
        Assert.Contains(plan.Warnings, warning => warning.Contains("cannot be judged"));
    }

    [Fact]
    public void A_hot_spot_and_low_energies_are_named()
    {
        Spot[] spots = [.. Doses.Select(dose => new Spot(1, 0, 20 * dose, 0, 0))];
        var plan = new Plan(Cube with { Spots = [.. spots] }, Doses);
        Assert.Equal(new(8, 160, (10, 10, 10), ["Target"], IsInATarget: true), plan.HotSpot());
        Assert.Contains("160% of the prescription, at (10, 10, 10) mm, in 'Target'", plan.Warnings[0]);
        Assert.Contains("3 of the 8 layers lie under 70 MeV, down to 20", plan.Warnings[1]);
        Assert.Empty(new Plan(plan.Case, [0, 0, 0, 5, 5, 5, 5, 5.4]).Warnings);
    }

    [Fact]
    public void A_limit_is_not_met_while_an_overlap_breaks_it()
    {
        var organ = new DoseStructure("Organ", StructureKind.Organ, [0, 1, 2, 3, 4, 5, 6, 7]) { Priority = 1 };
        var target = Cube.Structures[0] with { Voxels = [6, 7] };
        var own = Cube with { Structures = [target, organ with { Goals = [new MinMaxDose(max: 6)] }] };
        var check = Assert.Single(new Plan(own, Doses).Constraints());
        Assert.Equal((8, false, true), (check.Value, check.IsMet, check.IsMetWhereItActs));
    }

    [Fact]
    public void A_cohort_has_one_sheet_whatever_its_patients_call_their_structures()
    {
        using var scratch = new TempFolder();
        Tanks.Small.Save(scratch["a.mat"]);
        Renamed("<b>ptv").Save(scratch["b.mat"]);
        const string Goals = """ "Target", "aliases": ["<B>PTV", "CTV"], "clinicalGoals": ["D95 >= 50", "max < 1"], """;
        var protocol = scratch.Write("p.json", Tanks.Protocol.Replace("\"Target\",", Goals));
        string[] command = ["cohort", scratch["?.mat"], "--objectives", protocol, "--out", scratch["out"]];
        Assert.Contains("'<b>ptv' as 'Target'", Run(command).Error);
        var sheet = File.ReadAllLines(scratch["out/goals.csv"]);
        Assert.Equal(["true a.mat", "false a.mat", "true b.mat", "false b.mat"], sheet[1..].Select(Verdict));
        Assert.Contains("0&#160;of&#160;2", File.ReadAllText(scratch["out/report.html"]));
        Assert.Contains("(stored)", Succeeds(command));
        Assert.Equal(sheet, File.ReadAllLines(scratch["out/goals.csv"]));
        var own = SummaryFile.Load(scratch["out/runs/b.mat/spots-search-within-5/summary.json"]);
        Assert.Equal("D95% >= 50 Gy", own["clinicalGoals"][0].GetProperty("goal").GetString());

        var twice = Renamed("CTV");
        var second = twice.Structures[0] with { Name = "ctv" };
        var path = (twice with { Structures = [.. twice.Structures, second] }).Save(scratch["c"]);
        Fails.With<InputException>("Remove an alias", () => new CaseReader { Objectives = protocol }.Load(path));

        static string Verdict(string row) => $"{row.Split(',')[4]} {row.Split(',')[7]}";

        static Patient Renamed(string name) => Tanks.Small with
        {
            Structures = [Tanks.Small.Structures[0] with { Name = name }, Tanks.Small.Structures[1]],
        };
    }

    [Fact]
    public void The_report_says_what_its_figures_rest_on()
    {
        var cropped = Tanks.Small.WithGoals("Target", new SquaredDeviation(2)).Crop("Target", new() { Skin = 52 });
        var own = With(cropped.ToCase(new() { Beams = [new(30)], SpotSpacing = 12, VoxelSize = 8 }), "mean >= 0");
        var page = Report.OfPlan(new(own, Vec.Filled(own.Spots!.Count, 10)));
        string[] parts = ["recomputed at", "built-in pencil", "within 52 mm of the skin", "1 of 1 pass", "gantry"];
        Assert.All(parts, part => Assert.Contains(part, page));
        Assert.Contains("those of the dose grid", Report.OfPlan(new(Cube, Doses)));
    }

    private static ProtonCase With(ProtonCase own, params string[] goals) => own with
    {
        Structures =
        [
            own.Structures[0] with { ClinicalGoals = [.. goals.Select(goal => new ClinicalGoal(goal))] },
            .. own.Structures.Skip(1),
        ],
    };
}
