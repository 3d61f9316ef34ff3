using L0Notebooks.Numerics;
using L0Notebooks.Proton;

namespace L0Notebooks.Tests.Proton;

/// <summary>Plans with enough spots for passes and parts, on doses simple enough to have known answers.</summary>
public class LargePlanTests
{
    private const int Layers = 40;

    // The voxels that one spot reaches.
    private const int Reach = 9;

    [Theory]
    [InlineData(1500, 1)]
    [InlineData(2600, 1)]
    [InlineData(2600, 1e-9)]
    [InlineData(2600, 1e9)]
    public void A_large_optimum_meets_the_optimality_conditions_in_any_units(int spots, double unit)
    {
        var own = Chain(spots, unit) with { WeightBounds = new(0, 0.4 / unit) };
        var result = own.Plan(new() { Minimise = Minimise.Objective });
        var weights = result.Plan.Weights;
        Assert.Equal(StopReason.Stationary, result.Reason);
        Assert.InRange(result.Plan.SpotCount, 0.8 * spots, spots);
        Assert.InRange(weights.Max() * unit, 0.4 - 1e-12, 0.4 + 1e-12);

        // The gradient, from the plain matrix: a target on the even voxels, and an organ on the odd ones.
        var dose = own.DoseMatrix.Times(weights);
        Vec excess = [.. dose.Select((d, voxel) => voxel % 2 == 0 ? d - 1 : Math.Max(0, d - 0.9))];
        var slopes = own.DoseMatrix.TransposeTimes(excess);
        var steps = weights.Zip(slopes, (w, slope) => Math.Clamp(w * unit - slope / unit, 0, 0.4) - w * unit);
        Assert.InRange(steps.Sum(step => step * step), 0, 1e-6 * excess.Dot(excess));
    }

    [Fact]
    public void A_spot_that_only_adds_to_a_mean_dose_ends_at_zero()
    {
        // Every second spot gives the target more for the same mean dose, and all are far under the maximum.
        const int Voxels = 2400;
        double[] entries = [.. Enumerable.Range(0, Voxels).SelectMany(_ => (double[])[1, 1, 0.5, 1])];
        int[] rows = [.. Enumerable.Range(0, Voxels).SelectMany(i => (int[])[i, Voxels + i, i, Voxels + i])];
        var dose = Columns(rows, entries, each: 2);
        var target = new DoseStructure("Target", StructureKind.Target, new(Indices.All(Voxels)));
        var organ = new DoseStructure("Organ", StructureKind.Organ, [.. Enumerable.Range(Voxels, Voxels)]);
        var own = new ProtonCase(dose, [target, organ])
            .WithGoals("Target", new SquaredUnderdosing(2))
            .WithGoals("Organ", new MeanDose(0));

        // (2 − w)² + w is least at w = 1.5.
        var plan = own.Plan(new() { Minimise = Minimise.Objective }).Plan;
        Near.Equal(Enumerable.Range(0, 2 * Voxels).Select(j => j % 2 == 0 ? 1.5 : 0), plan.Weights, 1e-6);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 0)]
    [InlineData(0.2, 0.01)]
    public void Parts_drop_nearly_just_the_cheapest_of_independent_spots(double effort, double floor)
    {
        var (own, costs) = Independent(spots: 2400);
        var result = own.Plan(new() { Within = 5, Effort = effort, MinWeight = floor });
        var room = 0.05 * result.Optimum.Objective;
        var fewest = costs.Length - costs.Order().Scan(0.0, (sum, cost) => sum + cost).Count(sum => sum <= room);
        Assert.InRange(fewest, 1100, 2000);
        Assert.InRange(result.Plan.Objective, 0, result.Optimum.Objective + room + 1e-9);
        Assert.InRange(result.Plan.SpotCount, fewest, 1.005 * fewest);
    }

    [Fact]
    public void Parts_keep_a_limit_on_spots_exactly()
    {
        var (own, costs) = Independent(spots: 2400);
        var result = own.Plan(new() { Minimise = Minimise.Objective, MaxSpots = 1500, Effort = 0.2 });
        Assert.Equal(1500, result.Plan.SpotCount);
        Near.Equal(costs.Order().Take(900).Sum(), result.Plan.Objective - result.Optimum.Objective, 0.005);
    }

    [Fact]
    public void Parts_do_as_well_as_one_model_where_spots_interact()
    {
        var plan = new PlanProblem(Chain(spots: 2000, unit: 1), new() { Effort = 0 }, CancellationToken.None);
        var inParts = plan.Relaxed with { Effort = 0 };
        var whole = inParts with { Places = null };
        var optimum = inParts.Minimise(new(new double[2000])).Last();
        var ceiling = 1.05 * optimum.Value;
        var expected = whole.Size(whole.Fewest(optimum, ceiling).Last().X);
        var found = inParts.Fewest(optimum, ceiling).Last();
        Assert.InRange(expected, 1100, 1800);
        Assert.InRange(found.Value, 0, ceiling);
        Assert.InRange(whole.Size(found.X), 0, 1.005 * expected);
    }

    [Fact]
    public void The_cheapest_of_many_independent_layers_are_dropped_and_the_rest_refitted_in_full()
    {
        var (own, costs) = Independent(spots: 1600);
        var result = own.Plan(new() { Minimise = Minimise.Layers, Within = 5 });
        var ofLayers = costs.Chunk(1600 / Layers).Select(layer => layer.Sum());
        double[] rises = [.. ofLayers.Order().Scan(0.0, (sum, cost) => sum + cost)];
        var dropped = rises.Count(rise => rise <= 0.05 * result.Optimum.Objective);
        Assert.InRange(dropped, 5, Layers - 5);
        Assert.Equal(Layers - dropped, result.Plan.LayerCount);
        Near.Equal(result.Optimum.Objective + rises[dropped - 1], result.Plan.Objective, 1e-6);

        var limited = own.Plan(new() { Minimise = Minimise.Objective, MaxLayers = Layers - dropped }).Plan;
        Near.Equal(result.Plan.Objective, limited.Objective, 1e-6);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(10)]
    public void The_search_finds_the_true_fewest_layers_of_a_small_case(double within)
    {
        var own = (Phantom.FixedBeams(2) with { Scale = 0.7, VoxelSize = 6, SpotSpacing = 11 }).ToCase();
        var result = own.Plan(new() { Minimise = Minimise.Layers, Within = within });
        var all = result.Optimum.LayerCount!.Value;
        var fewest = new LayerEnumeration(own).Fewest(result.Optimum.Objective * (1 + within / 100), enough: all);
        Assert.InRange(fewest, 1, all - 1);
        Assert.Equal(fewest, result.Plan.LayerCount);
    }

    [Theory]
    [InlineData(Robustness.Cowc)]
    [InlineData(Robustness.Owc)]
    [InlineData(Robustness.Vwwc)]
    public void A_worst_case_plan_chooses_its_layers_on_a_working_set(Robustness robustness)
    {
        var own = Cases.Uncertain.WithRobustness(robustness);
        var usual = new PlanSettings { Minimise = Minimise.Layers, Within = 20, Effort = 0 };
        var large = usual with { Tuning = new() { WorkingSetAbove = 10 } };
        var problem = new PlanProblem(own, large, CancellationToken.None);
        var optimum = new Planner(problem).Optimise().Last();
        var task = new ThinningTask(new(optimum.Weights, optimum.Estimate.Value));
        var stack = Assert.IsType<WorkingSetSolver>(Solvers.For(new Attempt(problem).Stated(optimum), task));
        Assert.IsType<MaximumSolver>(stack.Inner);

        var result = own.Plan(large);
        Assert.InRange(result.Plan.Objective, 0, 1.2 * result.Optimum.Objective);
        Assert.InRange(result.Plan.LayerCount!.Value, 1, result.Optimum.LayerCount!.Value - 1);
        Assert.InRange(result.Plan.LayerCount!.Value, 1, own.Plan(usual).Plan.LayerCount!.Value + 1);
    }

    // Each spot reaches a few voxels on a line, and overlaps its neighbours.
    private static ProtonCase Chain(int spots, double unit)
    {
        var random = new Random(1);
        int[] rows = [.. Indices.All(spots).SelectMany(j => Enumerable.Range(3 * j, Reach))];
        var dose = Columns(rows, [.. rows.Select(_ => unit * (0.5 + random.NextDouble()))], Reach);
        var voxels = Indices.All(dose.Rows).ToLookup(voxel => voxel % 2);
        var target = new DoseStructure("Target", StructureKind.Target, [.. voxels[0]]);
        var organ = new DoseStructure("Organ", StructureKind.Organ, [.. voxels[1]]);
        return new ProtonCase(dose, [target, organ])
            .WithGoals("Target", new SquaredDeviation(1, target.Voxels.Count))
            .WithGoals("Organ", new SquaredOverdosing(0.9, organ.Voxels.Count));
    }

    // Spot j alone gives the target's voxel j a dose w, and an organ's voxel a·w. It adds (w − 1)² + a²w², which is
    // least at w = 1/(1 + a²), and so dropping it costs just that w. The spots of the later layers are worth less.
    private static (ProtonCase Case, double[] DropCosts) Independent(int spots)
    {
        var random = new Random(2);
        var trend = Indices.All(spots).Select(j => 0.8 * Math.Pow(0.1, 1.0 * j / spots));
        double[] costs = [.. trend.Select(usual => (0.2 + random.NextDouble()) * usual)];
        int[] rows = [.. Indices.All(spots).SelectMany(j => (int[])[j, spots + j])];
        double[] entries = [.. costs.SelectMany(cost => (double[])[1, Math.Sqrt(1 / cost - 1)])];
        var dose = Columns(rows, entries, each: 2);
        var target = new DoseStructure("Target", StructureKind.Target, new(Indices.All(spots)));
        var organ = new DoseStructure("Organ", StructureKind.Organ, [.. Enumerable.Range(spots, spots)]);
        var own = new ProtonCase(dose, [target, organ])
            .WithGoals("Target", new SquaredDeviation(1, spots))
            .WithGoals("Organ", new SquaredOverdosing(0, spots));
        var placed = Indices.All(spots).Select(j => new Spot(1, 0, 100 + j * Layers / spots, j, 0));
        return (own with { Spots = [.. placed] }, costs);
    }

    private static SparseMap Columns(int[] rows, double[] entries, int each)
    {
        var count = rows.Length / each;
        return new(rows.Max() + 1, count, [.. Indices.All(count + 1).Select(j => j * each)], rows, entries);
    }
}
