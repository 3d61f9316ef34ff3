using L0Notebooks.Proton;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace L0Notebooks.Tests.Proton;

public class AllowanceTests
{
    private static readonly PlanSettings OneGray = new() { WithinGy = 1, Effort = 0.1 };

    // A layer is a large step: from seven to six costs more than 1 Gy.
    [Theory]
    [InlineData(Minimise.Spots, 0, PlanMethod.Search)]
    [InlineData(Minimise.Spots, 30, PlanMethod.Search)]
    [InlineData(Minimise.Layers, 0, PlanMethod.Search, 1.5)]
    [InlineData(Minimise.Time, 0, PlanMethod.Search)]
    [InlineData(Minimise.Spots, 0, PlanMethod.DropLightest)]
    public void No_figure_moves_further_than_allowed(Minimise what, double floor, PlanMethod method, double gy = 1)
    {
        var asked = OneGray with { WithinGy = gy, Minimise = what, MinWeight = floor, Method = method };
        var result = Cases.Small.Plan(asked);
        Assert.Null(result.Settings.Within);
        Assert.InRange(LargestCost(result.Optimum, result.Plan), 0.3 * gy, gy + 1e-6);
        Assert.All(result.Plan.Weights, weight => Assert.True(weight == 0 || weight >= floor));
        Assert.True(what == Minimise.Spots || result.Plan.LayerCount < result.Optimum.LayerCount);
        Assert.All(result.DoseChanges(), change => Assert.False(change.Cost > change.Allowance + 1e-6));
    }

    [Fact]
    public void The_search_goes_past_the_first_plan_that_breaks_a_limit()
    {
        var result = Cases.Small.Plan(OneGray with { WithinGy = 0.5 });
        var stopped = Cases.Small.SpotFront().TakeWhile(plan => LargestCost(result.Optimum, plan) <= 0.5).Last();
        Assert.True(result.Plan.SpotCount < 0.9 * stopped.SpotCount, $"{result.Plan} against {stopped}");
    }

    [Theory]
    [InlineData(Robustness.None)]
    [InlineData(Robustness.Cowc)]
    public void With_scenarios_the_worst_figures_are_held_too(Robustness robustness)
    {
        var result = Cases.Uncertain.WithRobustness(robustness).Plan(OneGray with { Effort = 0 });
        Assert.InRange(LargestCost(result.Optimum, result.Plan), 0.5, 1 + 1e-6);
        Assert.InRange(result.Plan.SpotCount, 1, 0.8 * result.Optimum.SpotCount);
        var worst = result.DoseChanges().Single(change =>
            change is { Structure: "Core", WorstScenario: not null } && change.Figure == DoseFigure.Mean);
        Near.Equal(result.Plan.Doses("Core").Max(doses => doses.Average()), worst.Plan);
        Near.Equal(result.Optimum.Doses("Core").Max(doses => doses.Average()), worst.Optimum);
    }

    [Fact]
    public void A_percentage_and_a_constraint_hold_beside_it()
    {
        var result = Cases.Small.AddGoals("Core", new MinMaxDose(max: 24)).Plan(OneGray with { Within = 8 });
        Assert.InRange(result.Plan.Objective / result.Optimum.Objective, 1.04, 1.08 + 1e-9);
        Assert.InRange(LargestCost(result.Optimum, result.Plan), 0, 1 + 1e-6);
        Assert.InRange(result.Plan.Doses("Core")[0].Max(), 0, 24);
    }

    [Fact]
    public void A_structures_own_allowances_add_to_the_usual_ones_or_replace_them()
    {
        var target = Cases.Small.Structures[0] with
        {
            Allowances = [new(DoseFigure.Max, DoseDirection.Rise, 0.2), new(DoseFigure.D(95), DoseDirection.Fall, 3)],
        };
        var result = (Cases.Small with { Structures = [target, .. Cases.Small.Structures.Skip(1)] }).Plan(OneGray);
        var (before, after) = (result.Optimum.Statistics("Target"), result.Plan.Statistics("Target"));
        Assert.InRange(after.Max - before.Max, -5, 0.2 + 1e-6);
        Assert.InRange(before.D95 - after.D95, 1.1, 3 + 1e-6);
        Assert.InRange(after.D2 - before.D2, -5, 1 + 1e-6);
    }

    // The third spot alone gives 9.5 and 10.5 Gy where the optimum gives 10 and 10.
    [Theory]
    [InlineData(0.6, 1)]
    [InlineData(0.4, 2)]
    [InlineData(0, 2)]
    public void One_spot_is_enough_only_if_the_allowance_covers_its_error(double gy, int spots)
    {
        var dose = Matrix<double>.Build.DenseOfArray(new[,] { { 1, 0, 0.95 }, { 0, 1, 1.05 } });
        var own = new ProtonCase(dose, Cases.Identity(2, new SquaredDeviation(10)).Structures);
        Assert.Equal(spots, own.SpotFront().FewestWithinGy(gy).Plan.SpotCount);
    }

    [Fact]
    public void A_limit_that_leaves_no_way_to_keep_them_is_an_error() =>
        Fails.With<InfeasibleException>(
            "within the allowances in dose of the optimum. The fewest spots found",
            () => Cases.Small.Plan(OneGray with { Minimise = Minimise.Objective, MaxSpots = 5, Effort = 0 }));

    [Fact]
    public void The_indices_of_a_target_leave_out_or_take_in_its_boost()
    {
        var outer = Cases.Identity(4, new SquaredDeviation(50)).Structures[0] with { Priority = 2 };
        var boost = new DoseStructure("Boost", StructureKind.Target, [0, 4]) { Goals = [new SquaredDeviation(70)] };
        var plan = new Plan(Cases.Identity(6) with { Structures = [outer, boost] }, [70, 50, 50, 50, 70, 0]);
        Assert.All(plan.Statistics(), dose => Assert.Equal((0, 1), (dose.Homogeneity, dose.Conformity)));
    }

    // By interpolated percentiles, which the library does not use: nominally, and each plan at its worst.
    private static double LargestCost(Plan optimum, Plan plan)
    {
        return plan.Case.Structures.Max(structure => Math.Max(
            Cost(structure, doses => Percentile(doses, 98)),
            Cost(structure, doses => structure.Name == "Target" ? -Percentile(doses, 5) : doses.Average())));

        double Cost(DoseStructure structure, Func<double[], double> figure)
        {
            double[] before = [.. optimum.Doses(structure.Name).Select(figure)];
            double[] after = [.. plan.Doses(structure.Name).Select(figure)];
            return Math.Max(after[0] - before[0], after.Max() - before.Max());
        }

        static double Percentile(double[] doses, double p) => doses.QuantileCustom(p / 100, QuantileDefinition.R7);
    }
}
