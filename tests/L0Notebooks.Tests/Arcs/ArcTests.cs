using L0Notebooks.Proton;

namespace L0Notebooks.Tests.Arcs;

/// <summary>Dynamic arcs, judged by the dose engine and the gantry from their spots alone.</summary>
public class ArcTests
{
    private static readonly ProtonCase Case = Tank.Patient.ToCase(Tank.Settings);

    private static readonly PlanSettings Best =
        new() { Minimise = Minimise.Objective, MaxSeconds = 32, FreeSpots = true, Effort = 0.2 };

    private static readonly Lazy<Plan> Planned = new(() => Case.Plan(Best).Plan);

    public static TheoryData<PlanSettings> Requests =>
    [
        Best with { FreeSpots = false },
        Best with { MaxSeconds = null, Effort = 0 },
        Best with { MaxSeconds = 0.2 },
        Best with { Minimise = Minimise.Spots, Effort = 0 },
        Best with { Minimise = Minimise.Spots, FreeSpots = false, WithinGy = 0.5, Effort = 0 },
        Best with { Minimise = Minimise.Layers, Within = 20, Effort = 0 },
        Best with { Minimise = Minimise.Time, Within = 50 },
        Best with { MaxSpots = 40, MaxLayers = 8 },
        Best with { MinWeight = 4, MaxWeight = 20, MinSpotDistance = 4, SpotError = 0.5 },
        Best with { Machine = Machine.Shen2017 },
        Best with { Machine = new() { CurrentNanoamps = 0.03, Gantry = new() { Window = 0.5 } } },
        Best with { ArcMethod = ArcMethod.FallingSectors },
        Best with { ArcMethod = ArcMethod.Sparc },
        Best with { ArcMethod = ArcMethod.Sparc, FreeSpots = false },
        Best with { ArcMethod = ArcMethod.Cover },
    ];

    [Theory]
    [MemberData(nameof(Requests))]
    public void Every_limit_holds(PlanSettings asked)
    {
        var result = Case.Plan(asked);
        var plan = Tank.Afresh(result.Plan);
        Near.Equal([plan.Objective, plan.Time!.Seconds], [result.Plan.Objective, result.Plan.Time!.Seconds]);
        Assert.Equal(plan.Layers!.DistinctBy(layer => layer.Beam), plan.Layers);
        Assert.False(plan.Time.Seconds > asked.MaxSeconds);
        Assert.False(plan.Objective > (1 + asked.Within / 100) * result.Optimum.Objective);
        Assert.False(plan.SpotCount > asked.MaxSpots || plan.LayerCount > asked.MaxLayers);
        Assert.All(plan.Weights, weight => Assert.InRange(weight, asked.MinWeight, asked.MaxWeight ?? 1e9));
        Assert.All(result.DoseChanges(), change => Assert.True(change.IsWithinAllowance, $"{change}"));
        Assert.Equal(asked.FreeSpots, plan.Case.Spots!.Except(Case.Spots!).Any());
        Assert.True(asked.Minimise switch
        {
            Minimise.Spots => plan.SpotCount < result.Optimum.SpotCount,
            Minimise.Layers => plan.LayerCount < result.Optimum.LayerCount,
            Minimise.Time => plan.Time.Seconds < result.Optimum.Time!.Seconds,
            _ => plan.SpotCount > 0,
        });
    }

    [Fact]
    public void Two_arcs_go_as_they_are_listed_and_each_its_own_way()
    {
        ValueList<Beam> beams =
        [
            .. Beam.DynamicArc(ArcDirection.Counterclockwise, 20, 340, step: 8),
            .. Beam.DynamicArc(ArcDirection.Clockwise, 340, 20, step: 8, couchAngle: 90),
        ];
        var plan = Tank.Patient.ToCase(Tank.Settings with { Beams = beams }).Plan(Best with { MaxSeconds = 60 }).Plan;
        var schedule = plan.Schedule();
        Assert.Equal(schedule.OrderBy(own => own.Layer.Beam), schedule);
        Assert.Equal([0, -1, 0, 1, 0], schedule.Changes((a, b) => Way(a) != Way(b)).Select(Way));
        Near.Equal(plan.Time!.Seconds, schedule[^1].Start + schedule[^1].Seconds);

        static int Way(TimedLayer layer) => Math.Sign(layer.Speed);
    }

    [Theory]
    [InlineData(ArcMethod.Search)]
    [InlineData(ArcMethod.Sparc)]
    public void A_range_shifter_serves_the_shallow_layers(ArcMethod method)
    {
        var shifted = Tank.Patient.ToCase(Tank.Settings with { LowestEnergy = 95, RangeShifter = 30 });
        var plan = shifted.Plan(Best with { ArcMethod = method, Effort = 0 }).Plan;
        Assert.Contains(plan.Layers!, layer => layer.RangeShifter == 30);
        Assert.Equal(plan.Layers!.DistinctBy(layer => layer.Beam), plan.Layers);
        Assert.InRange(plan.Layers!.Min(layer => layer.Energy), 95, 200);
        Assert.InRange(plan.Time!.Seconds, 0, Best.MaxSeconds!.Value);
    }

    [Fact]
    public void Given_weights_may_have_fixed_beams_too_which_go_first()
    {
        var beams = Beam.DynamicArc(ArcDirection.Clockwise, 0, 10, step: 5);
        var mixed = Tank.Patient.ToCase(Tank.Settings with { Beams = [.. beams, new(130)] });
        var plan = new Plan(mixed, Vec.Filled(mixed.Spots!.Count, 1));
        var schedule = plan.Schedule();
        var (before, after) = (schedule.Last(own => own.Layer.Beam == 4), schedule.First(own => own.Layer.Beam == 1));
        Near.Equal(130 / 5.0 + 11, after.Start - before.Start - before.Seconds, 1e-7);
    }

    [Fact]
    public void A_front_trades_seconds_for_dose()
    {
        Plan[] front = [.. Case.TimeFront(Best).Take(3)];
        Assert.Equal(3, front.Length);
        Assert.Equal(front.OrderBy(plan => plan.Objective), front);
        Assert.Equal(front.OrderByDescending(plan => plan.Time!.Seconds), front);
        Assert.InRange(front[0].Time!.Seconds, 0, Best.MaxSeconds!.Value);
    }

    [Fact]
    public void Scenarios_are_planned_for()
    {
        var uncertain = Tank.Patient.ToCase(Tank.Settings with { Uncertainty = new(range: 5) });
        var robust = uncertain.WithRobustness(Robustness.Cowc).Plan(Best with { Effort = 0 }).Plan;
        var nominal = uncertain.Plan(Best with { Effort = 0 }).Plan;
        Assert.InRange(Worst(robust), 0, 0.8 * Worst(nominal));
        Assert.InRange(robust.Time!.Seconds, 0, Best.MaxSeconds!.Value);

        static double Worst(Plan plan) => plan.InScenarios().Max(scenario => scenario.Plan.Objective);
    }

    [Fact]
    public void Constraints_that_bind_hold_on_recomputation()
    {
        var free = Planned.Value.Statistics("Target");
        var limited = Case.AddGoals("Target", new MinMaxMeanDose(min: free.Mean + 0.5), new MinMaxDose(max: 63));
        var result = limited.Plan(Best with { Minimise = Minimise.Spots, Effort = 0 });
        Assert.All([.. result.Plan.Constraints(), .. result.Optimum.Constraints()], check => Assert.True(check.IsMet));
        Assert.InRange(result.Plan.Time!.Seconds, 0, Best.MaxSeconds!.Value);
    }

    // Here every spot gets a beam of its own, at the angle that the gantry has halfway through that spot.
    [Fact]
    public void The_dose_as_delivered_is_that_of_each_spot_from_its_own_angle()
    {
        var machine = new Machine { CurrentNanoamps = 0.05, Gantry = new() { Window = 6 } };
        var beams = Tank.Settings.Beams.Select(own => own with { Isocentre = (40, 0, 0) });
        var aside = Tank.Settings with { Beams = [.. beams] };
        var plan = Tank.Patient.ToCase(aside).Plan(Best with { Machine = machine, Effort = 0 }).Plan;
        var layers = plan.Case.Spots!.Zip(plan.Weights).ToLookup(own => own.First.Layer);
        var alone = plan.Schedule().SelectMany(EachSpot).ToArray();
        var settings = aside with { Fields = [.. alone.Select(own => own.Field)] };
        var exact = new Plan(Tank.Patient.ToCase(settings), [.. alone.Select(own => own.Weight)]).Objective;
        Assert.InRange(exact, 1.02 * plan.Objective, double.MaxValue);
        Near.Equal(exact - plan.Objective, plan.AsDelivered().Objective - plan.Objective, 0.15);

        IEnumerable<(Field Field, double Weight)> EachSpot(TimedLayer layer)
        {
            var seconds = -layer.Seconds / 2;
            foreach (var (spot, weight) in layers[layer.Layer].OrderBy(own => own.First.Y))
            {
                var own = machine.SpotSeconds + machine.SecondsPerWeight * weight;
                var beam = new Beam(spot.GantryAngle + layer.Speed * (seconds + own / 2));
                yield return (new(beam, new(40, 0, 0), [new(spot.X, spot.Y, [new(spot.Energy)])]), weight);
                seconds += own;
            }
        }
    }

    [Fact]
    public void A_run_that_is_stopped_has_an_arc_that_the_machine_can_give()
    {
        var result = Stops.After(stop => Case.PlanSteps(Best, stop), step => step.Plan.SpotCount > 0);
        Assert.Equal(StopReason.Ended, result.Reason);
        Assert.Equal(result.Plan.Layers!.DistinctBy(layer => layer.Beam), result.Plan.Layers);
        Near.Equal(Tank.Afresh(result.Plan).Objective, result.Plan.Objective);
    }

    [Fact]
    public void The_same_request_gives_the_same_arc() =>
        Assert.Equal(Planned.Value.Weights, Case.Plan(Best).Plan.Weights);

    [Fact]
    public void What_cannot_be_done_is_refused_with_its_reason()
    {
        var mixed = Tank.Patient.ToCase(Tank.Settings with { Beams = [new(180), .. Tank.Settings.Beams] });
        var onAGrid = Tank.Patient.ToCase(Tank.Settings with { Sampling = DoseSampling.Grid });
        var resting = Tank.Patient.ToCase(Tank.Settings with { Beams = [new(0)] });
        Fails.With<ArgumentException>("cannot be planned together", () => mixed.Plan());
        Fails.With<ArgumentException>("structures as volumes", () => onAGrid.Plan());
        Fails.With<ArgumentException>("has none", () => resting.Plan(new() { ArcMethod = ArcMethod.Sparc }));
        Fails.With<ArgumentException>("need a dose matrix", () => Case.TradeOffs());
        Fails.With<ArgumentException>("has no form", () => Case.Plan(new() { Method = PlanMethod.Admm }));
        Fails.With<ArgumentException>("has no optimum", () => Planned.Value.BesideOptimum());
        Fails.With<ArgumentException>("a finished arc", () => Planned.Value.Case.Plan());
        Fails.With<InfeasibleException>("at most 1E-09", () => Case.Plan(Best with { MaxObjective = 1e-9 }));
        var dense = Beam.DynamicArc(ArcDirection.Clockwise, 0, 0, step: 1);
        var tight = Tank.Settings with { Beams = dense, VoxelSize = 3, MemoryLimit = 0.25 };
        Fails.With<InsufficientMemoryException>("voxelSize", () => Tank.Patient.ToCase(tight));
        var demanding = Case.AddGoals("Target", new MinMaxMeanDose(min: 59));
        Fails.With<InfeasibleException>("within 0.1 s", () => demanding.Plan(Best with { MaxSeconds = 0.1 }));
    }
}
