using L0Notebooks.Proton;

namespace L0Notebooks.Tests.Proton;

public class LimitTests
{
    private static readonly PlanSettings Quick = new() { Within = 100, Effort = 0.2 };

    public static TheoryData<Minimise> Goals => [.. Enum.GetValues<Minimise>()];

    [Theory]
    [MemberData(nameof(Goals))]
    public void Limits_that_the_plan_keeps_anyway_do_not_change_it(Minimise what)
    {
        var settings = what == Minimise.Objective
            ? new() { Minimise = what, MaxSpots = 10, Effort = 0.3 }
            : Quick with { Minimise = what };
        var free = Cases.Small.Plan(settings).Plan;
        var limited = settings with
        {
            MaxSpots = free.SpotCount,
            MaxLayers = free.LayerCount,
            MaxLayersPerAngle = PerAngle(free),
        };
        Assert.Equal(free.Weights, Cases.Small.Plan(limited).Plan.Weights);
    }

    [Theory]
    [MemberData(nameof(Goals))]
    public void Limits_that_one_request_meets_are_met_by_the_others(Minimise what)
    {
        var spots = Cases.Small.Plan(Quick).Plan.SpotCount;
        var layers = Cases.Small.Plan(Quick with { Minimise = Minimise.Layers }).Plan.LayerCount!.Value;
        var fewSpots = Cases.Small.Plan(Quick with { Minimise = what, MaxSpots = spots });
        var fewLayers = Cases.Small.Plan(Quick with { Minimise = what, MaxLayers = layers });
        Assert.InRange(fewSpots.Plan.SpotCount, 1, spots);
        Assert.InRange(fewLayers.Plan.Layers!.Count, 1, layers);
        Assert.All([fewSpots, fewLayers], end => Assert.InRange(end.Plan.Objective / end.Optimum.Objective, 1, 2));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_limit_on_layers_that_only_the_refined_plan_keeps_changes_nothing(int seed)
    {
        var settings = new PlanSettings { Seed = seed };
        var free = Cases.Small.Plan(settings).Plan;
        var limited = Cases.Small.Plan(settings with { MaxLayers = free.LayerCount }).Plan;
        Assert.Equal(free.Weights, limited.Weights);
    }

    [Fact]
    public void A_new_attempt_does_not_lose_the_plan_of_the_last()
    {
        var settings = Quick with { Within = 300, MaxLayers = 9 };
        var steps = Cases.Small.PlanSteps(settings).Select(step => step.Plan).ToArray();
        var optimum = steps.MaxBy(plan => plan.SpotCount)!.SpotCount;
        var thinned = steps.SkipWhile(plan => plan.SpotCount < optimum).SkipWhile(plan => plan.SpotCount > optimum / 2);
        Assert.All(thinned, plan => Assert.True(plan.SpotCount < optimum));
    }

    [Fact]
    public void A_limit_on_layers_leaves_the_thin_end_of_a_spot_front_alone()
    {
        var free = Cases.Small.SpotFront(Quick).Where(plan => plan.SpotCount <= 8);
        var limited = Cases.Small.SpotFront(Quick with { MaxLayers = 8 }).ToArray();
        Assert.Equal(free, limited.Where(plan => plan.SpotCount <= 8));
        Assert.All(limited, plan => Assert.InRange(plan.Layers!.Count, 1, 8));
        Assert.True(limited[0].SpotCount > 20);
    }

    [Fact]
    public void A_floor_that_no_spot_can_reach_or_use_is_named()
    {
        var capped = Cases.Small with { WeightBounds = new(0, 900) };
        var settings = new PlanSettings { Minimise = Minimise.Objective, MinWeight = 1000, Effort = 0 };
        const string Cause = "No spot can reach the least weight of 1000";
        Fails.With<InfeasibleException>(Cause, () => capped.Plan(settings));
        Fails.With<InfeasibleException>(Cause, () => capped.SpotFront(settings).First());
        Fails.With<InfeasibleException>(Cause, () => capped.TradeOffs(new() { MinWeight = 1000 }).First());
        Fails.With<InfeasibleException>("does any good", () => Cases.Small.Plan(settings with { MinWeight = 1e9 }));
    }

    [Fact]
    public void A_run_stopped_while_thinning_has_its_thinnest_plan_and_says_why()
    {
        var result = Stops.After(
            stop => Cases.Small.PlanSteps(Quick with { Within = 1000 }, stop),
            step => step.Plan.SpotCount < step.Optimum.SpotCount / 2);
        Assert.True(result is { Stage: PlanStage.Thinning, Reason: StopReason.Ended });
        Assert.InRange(result.Plan.SpotCount, 1, result.Optimum.SpotCount / 2);
        Assert.Empty(Cases.Small.TradeOffs(null, new(canceled: true)));
    }

    private static int PerAngle(Plan plan) =>
        plan.Layers!.CountBy(layer => layer.GantryAngle).Max(angle => angle.Value);
}
