using L0Notebooks.Files;
using L0Notebooks.Plots;
using L0Notebooks.Proton;
using static L0Notebooks.Tests.Cli.Commands;

namespace L0Notebooks.Tests.Patients;

/// <summary>Plans with free spots, judged by the dose engine from their spots alone.</summary>
public class FreeSpotTests
{
    private static readonly DoseSettings Settings =
        new() { Beams = [new(0), new(100)], SpotSpacing = 7, LayerSpacing = 6, Margin = 3 };

    private static readonly Patient Patient = Tanks.Small with
    {
        Fractions = 30,
        Structures =
        [
            Tanks.Small.Structure("Target") with { Goals = [new SquaredDeviation(60, 100)] },
            Tanks.Small.Structure("Body") with { Priority = 1, Goals = [new SquaredOverdosing(25, 200)] },
        ],
    };

    private static readonly ProtonCase Case = Patient.ToCase(Settings);

    // The slowest tests fit fewer points. Plans are judged on the same ones.
    private static readonly DoseSettings Coarse = Settings with { VoxelSize = 6 };
    private static readonly ProtonCase CoarseCase = Patient.ToCase(Coarse);
    private static readonly PlanSettings Free = new() { FreeSpots = true, Effort = 0 };
    private static readonly Lazy<PlanResult> Fewest = new(() => Case.Plan(Free with { Effort = 1 }));

    public static TheoryData<PlanSettings> Requests =>
    [
        Free with { Minimise = Minimise.Layers },
        Free with { Minimise = Minimise.Time, Within = 20 },
        Free with { MinWeight = 12, MaxWeight = 25, MinSpotDistance = 6, Within = 30 },
        Free with { Minimise = Minimise.Layers, MaxSpots = 50, MinWeight = 5, Within = 30 },
        Free with { MaxLayersPerAngle = 4, Within = 30 },
        Free with { Minimise = Minimise.Objective, MaxSpots = 30, MaxLayers = 6 },
        Free with { Minimise = Minimise.Objective, MaxSeconds = 9 },
        Free with { Minimise = Minimise.Objective },
        Free with { WithinGy = 0.5 },
        Free with { Minimise = Minimise.Layers, SpotError = 0.5, MinWeight = 2, Within = 30 },
        Free with { Method = PlanMethod.ReweightedL1 },
        Free with { Method = PlanMethod.DropLightest, Minimise = Minimise.Layers },
        new PlanSettings { Effort = 0, Minimise = Minimise.Objective, MaxSeconds = 9.5 },
        new PlanSettings { Effort = 0, MaxSeconds = 10, Within = 100, Machine = new() { SpotSeconds = 0.01 } },
        new PlanSettings { Effort = 0, MaxWeight = 15 },
    ];

    [Fact]
    public void Far_fewer_spots_reach_the_lattices_objective()
    {
        var result = Fewest.Value;
        Assert.Equal(Case.Plan().Plan.Weights, result.Lattice!.Weights);
        Assert.InRange(result.Plan.SpotCount, 1, 0.6 * result.Lattice.SpotCount);
        Assert.InRange(Afresh(result.Plan).Objective, 0, 1.05 * result.Optimum.Objective);
        var energies = Settings.BeamModel.EveryLayer(Settings.LayerSpacing).Select(layer => layer.Energy);
        Assert.Empty(result.Plan.Case.Spots!.Select(spot => spot.Energy).Except(energies));
    }

    [Theory]
    [MemberData(nameof(Requests))]
    public void Every_limit_holds(PlanSettings asked)
    {
        var result = CoarseCase.Plan(asked);
        var plan = Afresh(result.Plan, machine: asked.Machine);
        var spots = plan.Case.Spots!.Where((_, j) => plan.Weights[j] > 0).ToArray();
        Near.Equal(plan.Objective, result.Plan.Objective);
        Assert.False(plan.Objective > (1 + asked.Within / 100) * result.Optimum.Objective);
        Assert.False(plan.SpotCount > asked.MaxSpots || plan.LayerCount > asked.MaxLayers);
        Assert.False(plan.Time!.Seconds > asked.MaxSeconds);
        Assert.False(plan.Layers!.CountBy(layer => layer.Beam).Max(beam => beam.Value) > asked.MaxLayersPerAngle);
        Assert.All(plan.Weights.Where(w => w > 0), w => Assert.InRange(w, asked.MinWeight, asked.MaxWeight ?? 1e9));
        Assert.All(result.DoseChanges(), change => Assert.True(change.IsWithinAllowance, $"{change}"));
        var distances =
            from a in spots.Index()
            from b in spots[..a.Index]
            where a.Item.Layer == b.Layer
            select double.Hypot(a.Item.X - b.X, a.Item.Y - b.Y);
        Assert.True(distances.Min() >= asked.MinSpotDistance);
        Assert.Equal(asked.FreeSpots, plan.Case.Spots!.Any(spot => spot.X % Settings.SpotSpacing != 0));
    }

    [Theory]
    [InlineData(false, 1.1)]
    [InlineData(true, 1.1)]
    [InlineData(true, 0.97)]
    public void A_limit_on_the_objective_holds_even_under_the_lattices_optimum(bool isFree, double ratio)
    {
        var most = ratio * Fewest.Value.Optimum.Objective;
        var result = Case.Plan(Free with { FreeSpots = isFree, MaxObjective = most });
        Assert.InRange(Afresh(result.Plan).Objective, 0.95 * most, most);
        Assert.Equal(isFree && ratio > 1, result.Lattice is not null);
    }

    [Theory]
    [InlineData(Robustness.Cowc)]
    [InlineData(Robustness.Vwwc)]
    [InlineData(Robustness.Stoch)]
    public void Scenarios_are_planned_for(Robustness robustness)
    {
        var uncertain = Patient.ToCase(Coarse with { Uncertainty = new(range: 5) }).WithRobustness(robustness);
        var result = uncertain.Plan(Free with { SpotError = robustness == Robustness.Cowc ? 0.1 : 0 });
        Assert.InRange(result.Plan.SpotCount, 1, 0.8 * result.Lattice!.SpotCount);
        Assert.InRange(result.Plan.Objective, 0, 1.05 * result.Optimum.Objective);
        Assert.Equal(3, result.Plan.InScenarios().Count);
    }

    [Fact]
    public void Constraints_that_bind_hold_on_recomputation_in_a_plan_and_along_a_front()
    {
        var unlimited = Fewest.Value.Optimum.Statistics("Target");
        var limited = Case.AddGoals("Target", new MinMaxMeanDose(min: unlimited.Mean + 0.5), new MinMaxDose(max: 63));
        var result = limited.Plan(Free);
        Plan[] plans = [result.Plan, .. limited.SpotFront(Free).Take(2)];
        Assert.InRange(result.Plan.SpotCount, 1, result.Lattice!.SpotCount - 1);
        Assert.Equal(3, plans.Length);
        Assert.All(plans, plan => Assert.All(plan.Constraints(), check => Assert.True(check.IsMet, $"{check}")));
    }

    [Fact]
    public void A_front_lies_under_the_lattices()
    {
        Plan[] lattice = [.. Case.LayerFront()];
        Plan[] free = [.. Case.LayerFront(Free).Take(4)];
        Assert.Equal(4, free.DistinctBy(plan => plan.LayerCount).Count());
        Assert.Equal(free, free.OrderBy(plan => plan.Objective));
        Assert.All(free, plan => Assert.DoesNotContain(
            lattice, other => other.LayerCount <= plan.LayerCount && other.Objective < plan.Objective));
    }

    [Fact]
    public void Coverage_under_errors_is_that_of_a_case_with_those_scenarios()
    {
        var plan = Fewest.Value.Plan;
        var scenarios = Afresh(plan, Settings with { Uncertainty = new(setup: 3, range: 3.5) }).InScenarios();
        var coverage = plan.Coverage().Single();
        Near.Equal(scenarios.Min(one => one.Plan.Statistics("Target").D95), coverage.UnderErrors, 0.003);
        Assert.InRange(coverage.UnderSpotErrors, plan.Coverage(new(), 2)[0].UnderSpotErrors, coverage.Nominal - 0.1);
        var none = plan.Coverage(new(), spotError: 0)[0];
        Near.Equal([none.Nominal, none.Nominal], [none.UnderErrors, none.UnderSpotErrors], 1e-6);
    }

    [Fact]
    public void Planning_for_spot_errors_keeps_more_coverage_under_them_with_as_many_spots()
    {
        var asked = Free with { Minimise = Minimise.Objective, MaxSpots = 60 };
        var plain = Case.Plan(asked).Plan.Coverage(new(), spotError: 2)[0];
        var guarded = Case.Plan(asked with { SpotError = 2 }).Plan.Coverage(new(), spotError: 2)[0];
        Assert.InRange(guarded.UnderSpotErrors, plain.UnderSpotErrors + 0.3, guarded.Nominal);
    }

    [Fact]
    public void Where_free_spots_gain_nothing_the_lattices_plan_is_given_with_a_warning()
    {
        var result = Case.Plan(Free with { SpotError = 10 });
        Assert.Equal(result.Lattice!.Weights, result.Plan.Weights);
        Assert.Contains(result.Warnings(), warning => warning.EndsWith("this is that plan.", StringComparison.Ordinal));
    }

    [Fact]
    public void The_report_and_its_map_set_the_plan_beside_the_lattices()
    {
        var result = Fewest.Value;
        Assert.Contains("D95 of Target, under spot errors", Report.Of(result), StringComparison.Ordinal);
        var figure = Plots.Drawn.Figure(Charts.FreedSpots(result));
        var buttons = figure["layout"]!["updatemenus"]![0]!["buttons"]!.AsArray();
        int Drawn(int trace) => buttons.Sum(button => button!["args"]![0]!["x"]![trace]!.AsArray().Count);
        Assert.Equal((result.Lattice!.SpotCount, result.Plan.SpotCount), (Drawn(0), Drawn(1)));
        Assert.True(Warns("Plan for a spot error"));
        Assert.Equal(result.Plan.Time!.Seconds > 1.05 * result.Lattice.Time!.Seconds, Warns("Limit the layers"));

        bool Warns(string text) => result.Warnings().Any(warning => warning.Contains(text, StringComparison.Ordinal));
    }

    [Fact]
    public void A_run_that_is_stopped_has_spots_that_the_machine_can_give()
    {
        var result = Stops.After(stop => Case.PlanSteps(Free, stop), step => step.Plan.Case != Case);
        Assert.Equal(StopReason.Ended, result.Reason);
        Near.Equal(Afresh(result.Plan).Objective, result.Plan.Objective);
    }

    [Fact]
    public void The_command_writes_spots_that_evaluate_to_its_figures()
    {
        using var scratch = new TempFolder();
        var protocol = scratch.Write("p.json", Tanks.Protocol);
        string[] source = [Tanks.Small.Save(scratch["tank.mat"]), "--objectives", protocol];
        Succeeds(["plan", .. source, "--free-spots", "--effort", "0", "--out", scratch["plan"]]);
        Succeeds(["evaluate", source[0], scratch["plan/weights.csv"], .. source[1..], "--out", scratch["again"]]);
        var planned = SummaryFile.Load(scratch["plan/summary.json"]);
        var again = SummaryFile.Load(scratch["again/summary.json"]);
        Near.Equal(planned["objective"].GetDouble(), again["objective"].GetDouble(), 1e-6);
        Assert.Equal(planned["spots"].GetInt32() + 1, File.ReadAllLines(scratch["plan/weights.csv"]).Length);
        Assert.True(planned["lattice"].GetProperty("spots").GetInt32() > planned["spots"].GetInt32());
    }

    [Fact]
    public void What_cannot_be_done_is_refused_with_its_reason()
    {
        var onAGrid = Patient.ToCase(Settings with { Sampling = DoseSampling.Grid });
        var matrix = new ProtonCase(onAGrid.DoseMatrix, onAGrid.Structures);
        Fails.With<ArgumentException>("only a dose matrix", () => matrix.Plan(Free));
        Fails.With<ArgumentException>("plain grid", () => onAGrid.SpotFront(Free));
        Fails.With<ArgumentException>("no form for free", () => Case.Plan(Free with { Method = PlanMethod.Admm }));
        Fails.With<ArgumentException>("is for free spots", () => Case.Plan(new() { MinSpotDistance = 3 }));
        Fails.With<ArgumentException>("only with free spots", () => Case.Plan(new() { SpotError = 1 }));
        Fails.With<ArgumentException>("is under the least", () => Case.Plan(new() { MinWeight = 3, MaxWeight = 2 }));
        var empty = new Plan(matrix, Vec.Zero(onAGrid.Spots!.Count));
        Fails.With<ArgumentException>("has a dose matrix", () => empty.Coverage());
        Fails.With<InfeasibleException>("No plan was found", () => Case.Plan(Free with { MaxSpots = 2 }));
        Fails.With<InfeasibleException>("at most 1E-09", () => Case.Plan(new() { MaxObjective = 1e-9 }));
    }

    // The plan's spots on a case that shares nothing with the planner's.
    private static Plan Afresh(Plan plan, DoseSettings? settings = null, Machine? machine = null) =>
        new(Patient.ToCase((settings ?? Settings) with { Fields = plan.Case.Origin!.Fields }), plan.Weights, machine);
}
