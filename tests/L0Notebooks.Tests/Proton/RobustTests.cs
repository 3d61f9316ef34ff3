using System.Globalization;
using L0Notebooks.Files;
using L0Notebooks.Proton;

namespace L0Notebooks.Tests.Proton;

public class RobustTests
{
    private static readonly PlanSettings Dense = new() { Minimise = Minimise.Objective };

    public static TheoryData<Robustness> Settings => [.. Enum.GetValues<Robustness>().Skip(1)];

    // At weights (2, 4) the doses are (2, 4), (1, 4) and (2, 6). Against 3 Gy their mean squared underdoses are 0.5, 2
    // and 0.5, and their overdoses 0.5, 0.5 and 4.5. The least doses are (1, 4), and the greatest (2, 6).
    [Theory]
    [InlineData(Robustness.None, 0.5 + 0.5)]
    [InlineData(Robustness.Cowc, 0.5 + 4.5)]
    [InlineData(Robustness.Owc, 2 + 4.5)]
    [InlineData(Robustness.Stoch, 0.5 * 1 + 0.2 * 2.5 + 0.1 * 5)]
    [InlineData(Robustness.Vwwc, 2 + 0.5)]
    [InlineData(Robustness.VwwcInv, 0.5 + 4.5)]
    public void Each_setting_has_its_worked_value(Robustness robustness, double value)
    {
        var plain = Cases.Identity(2, new SquaredUnderdosing(3), new SquaredOverdosing(3));
        var uncertain = plain.WithFactors([0.5, 1], [1, 1.5]) with { Probabilities = [0.5, 0.2, 0.1] };
        var plan = new Plan(uncertain.WithRobustness(robustness), [2, 4]);
        Near.Equal(value, plan.Objective);
        Near.Equal([1, 2.5, 5], plan.InScenarios().Select(scenario => scenario.Plan.Objective));
    }

    [Fact]
    public void An_organ_takes_its_greatest_dose_and_a_voxel_that_one_scenario_misses_has_none_there()
    {
        var target = Cases.Identity(7, new SquaredDeviation(3)).WithFactors([0, 2, 0, 0, 0, 0, 0]);
        var organ = target with { Structures = [target.Structures[0] with { Kind = StructureKind.Organ }] };
        Vec weights = [1, 1, 1, 1, 1, 1, 1];
        Near.Equal((6 * 9 + 4) / 7.0, new Plan(target.WithRobustness(Robustness.Vwwc), weights).Objective);
        Near.Equal((6 * 4 + 1) / 7.0, new Plan(organ.WithRobustness(Robustness.Vwwc), weights).Objective);
    }

    [SharedFact]
    public void Each_setting_gives_matRads_value()
    {
        var patient = MatRad.Load(Shared.File("proton/cshape-robust.mat"));
        var rows = File.ReadAllLines(Shared.File("proton/cshape-robust.objectives.csv"))[1..];
        Assert.Equal(6, rows.Length);
        foreach (var cells in rows.Select(row => row.Split(',')))
        {
            var plan = new Plan(patient.WithRobustness(RobustnessWords.Parse(cells[0])!.Value), Vec.Filled(1873, 20));
            Near.Equal(double.Parse(cells[1], CultureInfo.InvariantCulture), plan.Objective, 1e-9);
        }
    }

    // One voxel gets w, 0.8·w or 1.1·w, and should get 10. The worst case balances the two errors.
    [Theory]
    [InlineData(Robustness.Cowc, 20 / 1.9)]
    [InlineData(Robustness.Owc, 20 / 1.9)]
    [InlineData(Robustness.Stoch, 10 * 2.9 / (1 + 0.64 + 1.21))]
    [InlineData(Robustness.Vwwc, 10 / 0.8)]
    [InlineData(Robustness.VwwcInv, 10 / 1.1)]
    public void The_optimum_of_one_voxel_has_its_closed_form(Robustness robustness, double weight)
    {
        var voxel = Cases.Identity(1, new SquaredDeviation(10)).WithFactors([0.8], [1.1]);
        Near.Equal(weight, voxel.WithRobustness(robustness).Plan(Dense).Plan.Weights[0], 1e-3);
    }

    [Theory]
    [MemberData(nameof(Settings))]
    public void Each_softened_objective_has_the_gradient_and_hessian_of_its_values(Robustness robustness)
    {
        var plain = Cases.Identity(3, new SquaredUnderdosing(9), new MeanDose(12, Squared: true));
        var uncertain = plain.WithFactors([0.999, 1.001, 1], [1.001, 0.998, 0.9995]);
        var upwards = robustness == Robustness.VwwcInv ? uncertain.WithGoals("Target", new SquaredOverdosing(1)) : null;
        var own = (upwards ?? uncertain).WithRobustness(robustness);
        var loss = own.Objectives()[0].Loss;
        var soft = loss.Softened(new double[loss.Kinks], width: 0.2);
        var oracle = new MatrixOracle(new(own.ObjectiveMap(), soft));
        var hessian = new L0Notebooks.Numerics.Triangle(0);
        Vec x = [3, 4, 5];
        oracle.Expand(x.Raw, [0, 1, 2], slacks: 0, hessian, new());
        Assert.InRange(oracle.Value(x.Raw, new()), 0, new Plan(own, x).Objective * (1 + 1e-12));
        foreach (var j in Enumerable.Range(0, 3))
        {
            double[] above = (x + 1e-6 * Vec.Axis(3, j)).Raw, below = (x - 1e-6 * Vec.Axis(3, j)).Raw;
            var slope = (oracle.Value(above, new()) - oracle.Value(below, new())) / 2e-6;
            Near.Equal(slope, oracle.Gradient(x.Raw, new())[j], 1e-6);
            var column = 1 / 2e-6 * (Vec.Own(oracle.Gradient(above, new())) - oracle.Gradient(below, new()));
            Near.Equal(column, Enumerable.Range(0, 3).Select(i => hessian[i, j]), 1e-5);
        }
    }

    // Any mixture of the scenarios bounds the worst case from below, and the best mixture meets it.
    [Fact]
    public void The_worst_case_optimum_meets_the_best_expected_value()
    {
        var all = Cases.Uncertain;
        var two = all with { Scenarios = [all.Scenarios[0]] };
        var best = MathNet.Numerics.FindMinimum.OfScalarFunctionConstrained(p => -Expected(p), 0, 1, 1e-3);
        Near.Equal(Expected(best), two.WithRobustness(Robustness.Cowc).Plan(Dense).Plan.Objective, 2e-4);

        double Expected(double p)
        {
            var mixed = two with { Probabilities = [Math.Clamp(p, 0, 1), Math.Clamp(1 - p, 0, 1)] };
            return mixed.WithRobustness(Robustness.Stoch).Plan(Dense).Plan.Objective;
        }
    }

    [Theory]
    [MemberData(nameof(Settings))]
    public void Each_setting_is_thinned_within_its_allowance_and_beats_the_nominal_plan(Robustness robustness)
    {
        var robust = Cases.Uncertain.WithRobustness(robustness);
        var result = robust.Plan(new() { Effort = 0.1 });

        // A voxel's best case is not convex, so thinning may find a lower minimum than the first.
        var least = robustness == Robustness.VwwcInv ? 0 : 1;
        Assert.InRange(result.Plan.Objective / result.Optimum.Objective, least, 1.05 + 1e-9);
        Assert.InRange(result.Plan.SpotCount, 1, 0.9 * result.Optimum.SpotCount);
        var nominal = Cases.Uncertain.Plan(Dense).Plan;
        Assert.True(result.Optimum.Objective < new Plan(robust, nominal.Weights).Objective);
    }

    [Theory]
    [InlineData(Minimise.Layers, PlanMethod.Search)]
    [InlineData(Minimise.Time, PlanMethod.Search)]
    [InlineData(Minimise.Objective, PlanMethod.Search)]
    [InlineData(Minimise.Spots, PlanMethod.ReweightedL1)]
    [InlineData(Minimise.Spots, PlanMethod.Admm)]
    [InlineData(Minimise.Layers, PlanMethod.DropLightest)]
    public void The_worst_case_keeps_floors_and_limits_and_reports_its_true_maximum(Minimise what, PlanMethod method)
    {
        var robust = Cases.Uncertain.WithRobustness(Robustness.Cowc);
        var optimum = robust.Plan(Dense).Plan;
        var settings = new PlanSettings { Minimise = what, Method = method, Within = 25, MinWeight = 5, Effort = 0.1 };
        var limited = settings with { MaxSpots = optimum.SpotCount - 5, MaxLayers = optimum.LayerCount - 1 };
        var plan = robust.Plan(limited).Plan;
        Assert.True(plan.SpotCount <= limited.MaxSpots && plan.LayerCount <= limited.MaxLayers);
        Assert.All(plan.Weights, weight => Assert.True(weight is 0 or >= 5));
        Assert.InRange(plan.Objective / optimum.Objective, 1, 1.25 + 1e-9);
        Near.Equal(plan.InScenarios().Max(scenario => scenario.Plan.Objective), plan.Objective);
    }

    [Fact]
    public void The_scale_of_the_probabilities_changes_no_plan()
    {
        var settings = new PlanSettings { Effort = 0 };
        var usual = Cases.Uncertain.WithRobustness(Robustness.Stoch);
        var tiny = (usual with { Probabilities = Vec.Filled(5, 2e-11) }).Plan(settings).Plan;
        Near.Equal(usual.Plan(settings).Plan.Objective, 1e10 * tiny.Objective, 5e-3);
    }

    [Fact]
    public void Fronts_and_trade_offs_take_the_worst_case()
    {
        var robust = Cases.Uncertain.WithRobustness(Robustness.Cowc);
        Plan[] front = [.. robust.SpotFront().Take(8)];
        Near.NeverRises(front.Select(plan => (double)plan.SpotCount));
        Assert.InRange(front[^1].Objective / front[0].Objective, 1.001, 3);

        var tradeOffs = robust.TradeOffs(new() { Balances = 2, Lambdas = [0.01] }).ToArray();
        Assert.True(tradeOffs[0].Target < tradeOffs[1].Target && tradeOffs[0].Organ > tradeOffs[1].Organ);
        var targets = tradeOffs[0].Plan.InScenarios().Select(scenario => scenario.Plan.Objectives[0].Value);
        Near.Equal(targets.Max(), tradeOffs[0].Target);
    }

    [Fact]
    public void A_constraint_holds_in_every_scenario_only_if_it_is_robust()
    {
        var limit = new MinMaxDose(max: 20);
        var nominal = Cases.Uncertain.AddGoals("Core", limit).Plan(new() { Effort = 0 }).Plan;
        var check = Assert.Single(nominal.Constraints());
        Assert.True(check is { IsMet: true, IsMetInEveryScenario: false });
        Near.Equal(nominal.Doses("Core").Max(doses => doses.Max()), check.WorstValue);

        var robust = Cases.Uncertain.AddGoals("Core", limit with { Robustness = Robustness.Cowc });
        var plan = robust.Plan(new() { Effort = 0 }).Plan;
        Assert.InRange(plan.Doses("Core").Max(doses => doses.Max()), 19.9, 20);
        Assert.False(new Plan(robust, nominal.Weights).Constraints()[0].IsMet);
    }

    [Fact]
    public void The_phantoms_errors_move_its_dose_as_they_say()
    {
        var phantom = new Phantom([0]) with { Scale = 0.6, VoxelSize = 2, SetupError = 2, RangeError = 5 };
        var own = (phantom with { SpotSpacing = 30, LayerSpacing = 30 }).ToCase();
        var spot = own.Spots!.Index().First(one => one.Item is { X: 0, Y: 0 }).Index;
        var scenarios = new Plan(own, Vec.Axis(own.Spots!.Count, spot)).InScenarios();
        var centres = scenarios.ToDictionary(scenario => scenario.Name, scenario => Centre(scenario.Plan.Dose()));
        Near.Equal(2, centres["x +2 mm"][0], 0.02);
        Near.Equal(-2, centres["z -2 mm"][2], 0.02);
        Near.Equal(centres["nominal"], centres["y +2 mm"], 1e-6);
        Near.Equal(1 / 1.05, (48 + centres["range +5%"][1]) / (48 + centres["nominal"][1]), 0.01);

        Vec Centre(Vec dose) => Vec.Mix(1 / dose.Sum() * dose, Position);

        Vec Position(int voxel) => own.Grid!.Position(voxel) is var (x, y, z) ? [x, y, z] : [];
    }

    [Fact]
    public void What_does_not_fit_is_refused_or_named()
    {
        var plain = Cases.Identity(2, new SquaredDeviation(1));
        var uncertain = plain.WithFactors([1, 2]);
        Fails.With<ArgumentException>("needs scenarios", () => plain.WithRobustness(Robustness.Owc));
        Fails.With<ArgumentException>("'error 1' is 3 × 3", () => plain.WithFactors([1, 1, 1]));
        Fails.With<ArgumentException>("1 probabilities for 2", () => uncertain with { Probabilities = [1] });
        Fails.With<ArgumentException>("STOCH", () => new MinMaxDose(max: 1) { Robustness = Robustness.Stoch });
        Assert.Contains("equally likely", Assert.Single(uncertain.WithRobustness(Robustness.Stoch).Warnings));
        var lost = uncertain.WithRobustness(Robustness.Cowc) with { Scenarios = [] };
        Assert.Contains("no scenarios", Assert.Single(lost.Warnings));
        Near.Equal([1, 1], lost.Plan(Dense).Plan.Weights, 1e-6);
    }
}
