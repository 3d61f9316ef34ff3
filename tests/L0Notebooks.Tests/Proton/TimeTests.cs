using L0Notebooks.Proton;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Tests.Proton;

public class TimeTests
{
    private static readonly Machine Instant = new()
    {
        SwitchUpSeconds = 0,
        SwitchDownSeconds = 0,
        SpotSeconds = 0,
        CurrentNanoamps = 1e12,
    };

    // The lines run along y: up at x = 0 by 20 mm, across by 10 and 10 mm at once, and down at x = 10 by 10 mm.
    [Fact]
    public void The_preset_counts_every_part()
    {
        Spot[] spots = [new(1, 0, 100, 0, 0), new(1, 0, 100, 10, 0), new(1, 0, 100, 0, 20), new(1, 0, 100, 10, 10)];
        var own = Cases.Identity(5) with { Spots = [.. spots, new(1, 0, 90, 50, 50)] };
        var time = new Plan(own, [10_000, 10_000, 5000, 5000, 100], Machine.Shen2017).Time!;
        Near.Equal(1.91, time.Switching);
        Near.Equal(5 * 1.93e-3 + 0.02 / 19.3 + 0.01 / 5.9 + 0.01 / 19.3, time.Scanning);
        Near.Equal(30.1 / 8.7, time.BeamOn);

        // The first layer has 4.8 nC, which takes three spills.
        Near.Equal(2 * 1.91, time.Refilling);
        Near.Equal(time.Switching + time.Scanning + time.BeamOn + time.Refilling, time.Seconds);
    }

    // The objective is (w − 10)² + w², which is least at 5, where it is 50. Within 8% the least weight is 5 − √2.
    [Fact]
    public void Beam_on_time_alone_is_traded_to_its_closed_form()
    {
        var own = Cases.Identity(1, new SquaredDeviation(10), new SquaredOverdosing(0));
        var settings = new PlanSettings { Minimise = Minimise.Time, Within = 8, Machine = new() };
        var plan = (own with { Spots = [new(1, 0, 100, 0, 0)] }).Plan(settings).Plan;
        Near.Equal(5 - Math.Sqrt(2), plan.Weights[0], 0.005);
    }

    // The third voxel can be done without at less cost than the fourth, but it lies on the way.
    [Fact]
    public void Where_travel_is_dear_the_spot_that_lies_apart_goes()
    {
        var dose = Matrix<double>.Build.SparseIdentity(4);
        double[] penalties = [100, 100, 1, 1.2];
        var voxels = penalties.Select((penalty, i) =>
            new DoseStructure($"{i}", StructureKind.Target, [i]) { Goals = [new SquaredDeviation(1, penalty)] });
        var fixedCost = new DoseStructure("rest", StructureKind.Organ, [0]) { Goals = [new SquaredOverdosing(0, 100)] };
        var own = new ProtonCase(dose, [.. voxels, fixedCost])
        {
            Spots = [.. ((double[])[0, 20, 10, 200]).Select(y => new Spot(1, 0, 100, 0, y))],
        };
        var machine = Instant with { SpotSeconds = 1e-3, ScanSpeedX = 1, ScanSpeedY = 1.5 };
        var plan = own.Plan(new() { Minimise = Minimise.Time, Within = 3, Machine = machine }).Plan;
        Assert.Equal([true, true, true, false], plan.Weights.Select(weight => weight > 0));
    }

    [Fact]
    public void Whichever_part_is_dearest_a_plan_for_time_is_quicker_than_those_for_spots_and_layers()
    {
        Machine[] machines = [new(), Machine.Shen2017, new() { CurrentNanoamps = 0.01 }, new() { SpotSeconds = 1 }];
        var settings = new PlanSettings { Within = 10, Effort = 0.2 };
        Plan[] others = [.. ((Minimise[])[Minimise.Spots, Minimise.Layers]).Select(For)];
        Assert.All(machines, machine =>
        {
            var result = Cases.Small.Plan(settings with { Minimise = Minimise.Time, Machine = machine });
            var rival = others.Min(other => new Plan(Cases.Small, other.Weights, machine).Time!.Seconds);
            Assert.InRange(result.Plan.Time!.Seconds, 0, rival);
            Assert.InRange(result.Plan.Objective / result.Optimum.Objective, 1.09, 1.1 + 1e-9);
        });

        Plan For(Minimise what) => Cases.Small.Plan(settings with { Minimise = what }).Plan;
    }

    // One layer may save 2 ms, far less than a stride, and the next a switch that is far more.
    [Fact]
    public void A_stride_that_overshoots_is_still_shortened()
    {
        var state = new ShrinkState(At: null!, new(LeastSize: 0, Ceiling: 1));
        var overshot = new Drops(state.At, Share: 0.9, Count: 2, FellShort: true);
        var strides = Sequences.Unfold(state, at => at.Shortened(overshot, new()), at => at.IsStuck).Take(100);
        Assert.True(strides.Last().IsStuck);
    }

    [Fact]
    public void A_machine_on_which_nothing_takes_time_still_gets_a_plan()
    {
        var result = Cases.Small.Plan(new() { Minimise = Minimise.Time, Machine = Instant, Effort = 0 });
        Assert.InRange(result.Plan.Objective / result.Optimum.Objective, 1, 1.05 + 1e-9);
    }
}
