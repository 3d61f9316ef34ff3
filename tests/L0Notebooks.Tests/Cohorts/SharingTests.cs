using L0Notebooks.Proton;
using L0Notebooks.Tests.Arcs;

namespace L0Notebooks.Tests.Cohorts;

/// <summary>Requests on one case share stages, and each must get the plan that it gets alone.</summary>
public class SharingTests
{
    private static readonly PlanSettings Quick = new() { Effort = 0 };

    private static readonly DoseSettings TwoBeams = Tank.Settings with { Beams = [new(20), new(110)] };

    [Fact]
    public void Requests_share_the_optimum_and_free_spots_start_from_the_plan_on_the_lattice()
    {
        var results = Together(
            Tank.Patient.ToCase(TwoBeams),
            Quick with { Method = PlanMethod.ReweightedL1 },
            Quick with { FreeSpots = true },
            Quick,
            Quick with { Minimise = Minimise.Layers, WithinGy = 1, MinWeight = 2 },
            Quick with { FreeSpots = true, Method = PlanMethod.ReweightedL1, SpotError = 0.5 },
            Quick with { MaxWeight = 15 });
        Assert.All(results[..^1], result => Assert.Same(results[0].Optimum, result.Optimum));
        Assert.Same(results[2].Plan, results[1].Lattice);
        Assert.Same(results[0].Plan, results[4].Lattice);
        Assert.NotEqual(results[0].Optimum.Weights, results[^1].Optimum.Weights);
    }

    [Fact]
    public void An_optimum_is_shared_with_the_points_and_margins_that_its_constraints_needed()
    {
        var robust = Tank.Patient.ToCase(TwoBeams with { Uncertainty = new(range: 3) })
            .AddGoals("Target", new MinMaxDose(max: 62))
            .WithRobustness(Robustness.Cowc);
        var loose = Quick with { Within = 20 };
        var shared = new SharedStages(robust, [Quick, loose]);
        var first = robust.PlanSteps(Quick, shared, CancellationToken.None).ToArray();
        var second = robust.PlanSteps(loose, shared, CancellationToken.None).ToArray();
        var optimum = Assert.Single(second, step => step.Stage == PlanStage.Optimum).Optimum;
        Assert.Same(first.Last(step => step.Stage == PlanStage.Optimum).Optimum, optimum);
        Assert.Equal(robust.Plan(loose).Plan.Weights, second[^1].Plan.Weights);
    }

    [Fact]
    public void An_arc_is_shared_only_by_requests_with_the_same_time()
    {
        var best = Quick with { Minimise = Minimise.Objective, MaxSeconds = 25, FreeSpots = true };
        var arc = Tank.Patient.ToCase(Tank.Settings);
        var results = Together(arc, best with { Minimise = Minimise.Spots }, best, best with { MaxSeconds = 15 });
        Assert.Same(results[0].Optimum, results[1].Optimum);
        Assert.InRange(results[2].Plan.Time!.Seconds, 0, 15);
    }

    [Fact]
    public void A_run_that_is_stopped_leaves_nothing_unfinished_or_cancelled_to_the_next()
    {
        var own = Tank.Patient.ToCase(TwoBeams);
        var free = Quick with { FreeSpots = true };
        var alone = own.Plan(free).Plan.Weights;
        foreach (var stage in new[] { PlanStage.Optimum, PlanStage.Thinning, PlanStage.Finished })
        {
            var shared = new SharedStages(own, [Quick, free]);
            using var stop = new CancellationTokenSource();
            foreach (var _ in own.PlanSteps(Quick, shared, stop.Token).Where(step => step.Stage == stage))
            {
                stop.Cancel();
            }

            Assert.Equal(alone, own.PlanSteps(free, shared, CancellationToken.None).Last().Plan.Weights);
        }
    }

    private static PlanResult[] Together(ProtonCase own, params PlanSettings[] requests)
    {
        var shared = new SharedStages(own, requests);
        var results = Array.ConvertAll(requests, asked => own.PlanSteps(asked, shared, CancellationToken.None).Last());
        foreach (var (asked, result) in requests.Zip(results).Skip(1))
        {
            var alone = own.Plan(asked);
            Assert.Equal(alone.Plan.Weights, result.Plan.Weights);
            Assert.Equal(alone.Plan.Case.Spots, result.Plan.Case.Spots);
            Assert.Equal(alone.Front.Select(plan => plan.Objective), result.Front.Select(plan => plan.Objective));
        }

        return results;
    }
}
