using L0Notebooks.Proton;
using L0Notebooks.Tests.Search;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Tests.Proton;

public class PlanningTests
{
    private static readonly PlanSettings Best = new() { Minimise = Minimise.Objective, Effort = 0.2 };
    private static readonly Lazy<PlanResult> Sparse = new(() => Cases.Small.SpotFront().FewestWithin(10));

    [Fact]
    public void The_optimum_meets_the_optimality_conditions_worked_out_with_MathNet()
    {
        const double Tolerance = 1e-6;
        var plan = Sparse.Value.Optimum;
        var matrix = Cases.Small.Rbe * Cases.Small.DoseMatrix.ToMatrix();
        var dose = matrix * Vector<double>.Build.DenseOfEnumerable(plan.Weights);
        var gradient = matrix.TransposeThisAndMultiply(GradientInDose(Cases.Small, dose));
        foreach (var (slope, weight) in gradient.Zip(plan.Weights))
        {
            Assert.InRange(slope, -Tolerance, weight > 0 ? Tolerance : double.MaxValue);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.6)]
    public void The_fewest_spots_match_enumeration(double floor)
    {
        var dose = Matrix<double>.Build.Dense(30, 7, (i, j) => Math.Exp(-Math.Pow(i - 4.6 * j - 1, 2) / 60));
        var prescribed = Vector<double>.Build.Dense(30, 2 / Math.Sqrt(30));
        var best = new Enumeration(dose / Math.Sqrt(30), prescribed).Best(floor);
        var target = new DoseStructure("T", StructureKind.Target, [.. Enumerable.Range(0, 30)]);
        var protonCase = new ProtonCase(dose, [target with { Goals = [new SquaredDeviation(2)] }]);
        var settings = Best with { MinWeight = floor, Effort = 1 };
        var plans = Enumerable.Range(1, 7).Select(most => protonCase.Plan(settings with { MaxSpots = most }).Plan);
        Near.Equal(best[1..], plans.Select(plan => plan.Objective), 1e-7);
    }

    [Theory]
    [InlineData(PlanMethod.DropLightest)]
    [InlineData(PlanMethod.ReweightedL1)]
    [InlineData(PlanMethod.Pdasc)]
    [InlineData(PlanMethod.Admm)]
    [InlineData(PlanMethod.HalfNorm)]
    public void Every_method_thins_within_the_allowance(PlanMethod method)
    {
        var result = Cases.Small.Plan(new() { Within = 10, Method = method });
        IsWithinTenPercent(result);
        Assert.InRange(result.Plan.SpotCount, 1, 0.9 * result.Optimum.SpotCount);
        Assert.Equal(StopReason.Stationary, result.Reason);
        Assert.InRange(Cases.Small.Plan(Best with { MaxLayers = 9, Method = method }).Plan.LayerCount!.Value, 6, 9);
    }

    [Fact]
    public void Each_goal_is_least_in_the_plan_that_minimises_it()
    {
        var layers = Cases.Small.LayerFront().FewestWithin(10);
        var time = Cases.Small.TimeFront().FewestWithin(10);
        Assert.All([Sparse.Value, layers, time], IsWithinTenPercent);
        Assert.True(Sparse.Value.Plan.SpotCount < layers.Plan.SpotCount);
        Assert.True(layers.Plan.LayerCount < Sparse.Value.Plan.LayerCount);
        Assert.True(time.Plan.Time!.Seconds <= Math.Min(layers.Plan.Time!.Seconds, Sparse.Value.Plan.Time!.Seconds));
    }

    [Theory]
    [InlineData(Minimise.Objective)]
    [InlineData(Minimise.Spots)]
    [InlineData(Minimise.Layers)]
    [InlineData(Minimise.Time)]
    public void All_limits_hold_together(Minimise what)
    {
        var protonCase = Cases.Small with { WeightBounds = new(20, 900) };
        var result = protonCase.Plan(new()
        {
            Minimise = what,
            Within = 1000,
            MaxSpots = 45,
            MaxLayers = 11,
            MaxLayersPerAngle = 3,
            MinWeight = 60,
            Effort = 0.2,
        });
        var plan = result.Plan;
        Assert.Equal(plan, result.Front[^1]);
        Assert.InRange(plan.Weights.Count(w => w != 0), 1, 45);
        Assert.All(plan.Weights.Where(w => w != 0), w => Assert.InRange(w, 60, 900));
        Assert.InRange(plan.Layers!.Count, 1, 11);
        Assert.All(plan.Layers.CountBy(layer => layer.GantryAngle), angle => Assert.InRange(angle.Value, 1, 3));
    }

    [Fact]
    public void An_arc_can_be_held_to_one_layer_for_each_angle()
    {
        var plan = Cases.Small.Plan(Best with { MaxLayersPerAngle = 1 }).Plan;
        Assert.Equal([0, 90, 180, 270], plan.Layers!.Select(layer => layer.GantryAngle));
    }

    [Fact]
    public void A_front_is_lazy_repeatable_and_ever_thinner()
    {
        var front = Cases.Small.SpotFront().Take(6);
        Assert.Equal([.. front], front.ToArray());
        Near.NeverRises(front.Select(plan => -plan.Objective));
        Assert.Equal(6, front.DistinctBy(plan => plan.SpotCount).Count());
        Assert.Equal(1, Cases.Small.LayerFront().Last().LayerCount);
    }

    [Fact]
    public void A_stopped_run_says_so()
    {
        var result = Cases.Small.Plan(stop: new CancellationToken(canceled: true));
        Assert.True(result is { Stage: PlanStage.Optimum, Plan.SpotCount: > 0 });
    }

    [Fact]
    public void Constraints_give_the_closed_form()
    {
        Near.Equal([3, 3], WeightsUnder(new MinMaxDose(max: 3)), 1e-3);
        Near.Equal([7, 7], WeightsUnder(new MinMaxMeanDose(min: 7)), 1e-3);
        Near.Equal([4, 4], WeightsUnder(new MinMaxDose(4, 4)), 1e-3);

        static Vec WeightsUnder(DoseGoal constraint) =>
            Cases.Identity(2, new SquaredDeviation(5), constraint).Plan(Best).Plan.Weights;
    }

    [Theory]
    [InlineData(Minimise.Objective)]
    [InlineData(Minimise.Spots)]
    [InlineData(Minimise.Layers)]
    public void Constraints_that_bind_hold_in_the_sparse_plan(Minimise what)
    {
        var free = Sparse.Value.Optimum;
        var least = free.Statistics("Target").Min + 0.5;
        var mean = free.Statistics("Core").Mean - 2;
        var constrained = Cases.Small
            .AddGoals("Target", new MinMaxDose(least, 53))
            .AddGoals("Core", new MinMaxMeanDose(max: mean));
        var result = constrained.Plan(new() { Minimise = what, Within = 10, Effort = 0.2 });
        Assert.InRange(result.Plan.Statistics("Target").Min, least, least + 0.1);
        Assert.InRange(result.Plan.Statistics("Core").Mean, mean - 0.1, mean);
        IsWithinTenPercent(result);
        Assert.True(what == Minimise.Objective || result.Plan.SpotCount < result.Optimum.SpotCount);
    }

    [Fact]
    public void An_EUD_with_a_negative_exponent_gets_its_dose()
    {
        var dose = Cases.Small.WithGoals("Target", new Eud(50, -10, 1000)).Plan(Best).Plan.Dose();
        var meanPower = Cases.Small.Structure("Target").Voxels.Average(voxel => Math.Pow(dose[voxel], -10));
        Near.Equal(50, Math.Pow(meanPower, -0.1), 0.01);
    }

    [Fact]
    public void Goals_that_can_be_met_exactly_still_allow_thinning()
    {
        var easy = Cases.Small.WithGoals("Target", new SquaredUnderdosing(50)).WithGoals("Core").WithGoals("Body");
        var result = easy.Plan(new() { Effort = 0 });
        Assert.InRange(result.Plan.SpotCount, 1, result.Optimum.SpotCount / 2);
        var noDose = new Plan(result.Plan.Case, 0 * result.Plan.Weights);
        Assert.InRange(result.Plan.Objective, 0, 1e-8 * noDose.Objective);
    }

    [Fact]
    public void What_cannot_be_met_is_named()
    {
        Fails.With<InfeasibleException>(
            "fewest spots found", () => Cases.Small.Plan(new() { MaxSpots = 3, Effort = 0 }));
        Fails.With<InfeasibleException>("within 5%", () => Cases.Small.Plan(new() { MinWeight = 5000, Effort = 0 }));
        var contradictory = Cases.Small.AddGoals("Target", new MinMaxDose(min: 50), new MinMaxMeanDose(max: 49));
        Fails.With<InfeasibleException>(" Gy in '", () => contradictory.Plan(Best));
        Fails.With<ArgumentException>("asks for dose", () => Cases.Small.WithGoals("Target").Plan());
        Fails.With<ArgumentException>("stf", () => (Cases.Small with { Spots = null }).LayerFront());
        Fails.With<ArgumentException>("'Target'", () => Cases.Small.AddGoals("Tumour", new MeanDose(1)));
    }

    // One spot gives both voxels its weight: f₁ = (w − 4)² and f₂ = w².
    [Theory]
    [InlineData(Scalarisation.WeightedSum, 3, 1, 3)]
    [InlineData(Scalarisation.Gerstewitz, 0, 0, 2)]
    [InlineData(Scalarisation.Gerstewitz, 0, 8, 3)]
    [InlineData(Scalarisation.Gerstewitz, 0, 100, 4)]
    public void Scalarisations_give_the_closed_form(Scalarisation kind, double target, double organ, double weight)
    {
        ValueList<DoseStructure> structures =
        [
            new("T", StructureKind.Target, [0]) { Goals = [new SquaredDeviation(4)] },
            new("O", StructureKind.Organ, [1]) { Goals = [new SquaredOverdosing(0)] },
        ];
        var protonCase = new ProtonCase(Matrix<double>.Build.Dense(2, 1, 1), structures);
        var plans = protonCase.TradeOffs(new()
        {
            Scalarisation = kind,
            Point = [new("O", organ), new("T", target)],
            Lambdas = [0.1, 50],
        });
        Near.Equal([weight, 0], plans.Select(t => t.Plan.Weights[0]), 1e-3);
    }

    [Theory]
    [InlineData(Scalarisation.WeightedSum)]
    [InlineData(Scalarisation.Gerstewitz)]
    public void A_sweep_trades_target_against_organ_and_spots(Scalarisation kind)
    {
        var all = Cases.Small.TradeOffs(new() { Scalarisation = kind, Balances = 3 }).ToArray();
        Assert.Equal(9, all.Length);
        Assert.True(all[0].Target < all[6].Target);
        Assert.True(all[0].Organ > all[6].Organ);
        Assert.True(all[0].SpotCount > all[2].SpotCount);
        Assert.Contains(all.Pick(), all.NonDominated());
        Assert.True(all.Pick(maxSpots: all[2].SpotCount).SpotCount <= all[2].SpotCount);
        Assert.Throws<InfeasibleException>(() => all.Pick(maxTarget: 0));
    }

    private static void IsWithinTenPercent(PlanResult result) =>
        Assert.InRange(result.Plan.Objective / result.Optimum.Objective, 1, 1.1);

    /// <summary>
    /// The gradient in each voxel's dose, where every structure has one squared deviation or overdosing.
    /// </summary>
    private static Vector<double> GradientInDose(ProtonCase protonCase, Vector<double> dose)
    {
        const int Fractions = 25;
        var gradient = Vector<double>.Build.Dense(dose.Count);
        var taken = new HashSet<int>();
        foreach (var structure in protonCase.Structures)
        {
            // A voxel belongs to the first structure that holds it.
            int[] own = [.. structure.Voxels.Except(taken)];
            taken.UnionWith(own);
            var goal = (DoseObjective)structure.Goals[0];
            foreach (var voxel in own)
            {
                var excess = dose[voxel] - goal.Dose / Fractions;
                var penalised = goal is SquaredOverdosing ? Math.Max(excess, 0) : excess;
                gradient[voxel] = 2 * goal.Penalty / own.Length * penalised;
            }
        }

        return gradient;
    }
}
