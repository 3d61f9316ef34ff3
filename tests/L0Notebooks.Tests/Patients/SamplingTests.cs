using L0Notebooks.Numerics;
using L0Notebooks.Proton;

namespace L0Notebooks.Tests.Patients;

/// <summary>Structures as volumes, against closed forms and against a plain grid that is far finer.</summary>
public class SamplingTests
{
    private static readonly DoseSettings Settings =
        new() { Beams = [new(0), new(100)], SpotSpacing = 7, LayerSpacing = 5, Margin = 3 };

    // A nerve of 2 × 2 mm runs beside the target, between the centres of a 4 mm grid. Bone crosses one beam.
    private static readonly Patient Nerve = WithNerve();

    public static TheoryData<PlanSettings> Requests =>
    [
        new PlanSettings { Effort = 0 },
        new PlanSettings { Effort = 0, Within = 1 },
        new PlanSettings { Effort = 0, Within = 0 },
        new PlanSettings { Effort = 0, WithinGy = 0.5 },
        new PlanSettings { Effort = 0, WithinGy = 0.02 },
        new PlanSettings { Effort = 0, WithinGy = 1, Minimise = Minimise.Layers },
        new PlanSettings { Effort = 0, Minimise = Minimise.Time, Within = 20 },
        new PlanSettings { Effort = 0, Method = PlanMethod.ReweightedL1 },
        new PlanSettings { Effort = 0, Minimise = Minimise.Objective, MaxSpots = 40, MinWeight = 5 },
    ];

    [Theory]
    [InlineData(7)]
    [InlineData(4)]
    [InlineData(2.5)]
    public void Every_structure_has_its_exact_volume_and_its_moments(double size)
    {
        var sampler = new Sampler(Nerve.Ct.Grid, Nerve.Structures, size);
        Assert.Empty(sampler.Fitted.Positions.Intersect(sampler.Unseen.Positions));
        foreach (var structure in Nerve.Structures)
        {
            var points = sampler.Unseen.Only(sampler.Unseen.In(Nerve.Ct.Grid, structure));
            var fitted = sampler.Fitted.Only(sampler.Fitted.In(Nerve.Ct.Grid, structure));
            Near.Equal(8 * structure.Voxels.Count, points.Volumes.Sum(), 1e-9);
            Near.Equal(8 * structure.Voxels.Count, fitted.Volumes.Sum(), 1e-9);

            // A cube of side 2 has a second moment of 1 about its centre.
            var exact = structure.Voxels.Average(voxel => Square(Nerve.Ct.Grid.Position(voxel)) + 1);
            var sum = points.Positions.Zip(points.Volumes, (at, volume) => volume * Square(at)).Sum();
            Near.Equal(exact, sum / points.Volumes.Sum(), 0.01);
        }

        static double Square(Xyz at) => at.Dot(at);
    }

    [Fact]
    public void Distances_to_a_surface_are_those_of_a_search_through_all_voxels()
    {
        var random = new Random(1);
        var grid = new DoseGrid([0, 1, 2, 3, 4, 5, 6], [0, 2, 4, 6, 8, 10], [0, 3, 6, 9, 12]);
        int[] labels = [.. Indices.All((int)grid.Count).Select(_ => random.Next(60) / 58 * random.Next(1, 3))];
        int[] surface = [.. Indices.All(labels.Length).Where(voxel => labels[voxel] > 0 || TouchesALabel(voxel))];
        var expected = Indices.All(labels.Length).Select(voxel => surface.Min(other => Steps(voxel, other).Sum()));
        Near.Equal(expected, SurfaceDistances.Of(grid, labels).Select(distance => (double)distance));

        bool TouchesALabel(int voxel) => Indices.NonZero([.. labels.Select(label => 1.0 * label)])
            .Any(other => Steps(voxel, other) is [1, 0, 0] or [0, 2, 0] or [0, 0, 3]);

        double[] Steps(int a, int b) =>
            (Xyz)grid.Position(a) - grid.Position(b) is var (x, y, z) ? [Math.Abs(x), Math.Abs(y), Math.Abs(z)] : [];
    }

    [Fact]
    public void Figures_survive_recomputation_on_a_far_finer_grid_and_those_of_a_plain_grid_do_not()
    {
        var sampled = Nerve.ToCase(Settings).Plan(new() { Effort = 0 }).Plan;
        var truth = OnAFineGrid(sampled);
        Assert.True(sampled.IsRecomputed);
        Near.Equal(truth.Objective, sampled.Objective, 0.03);
        foreach (var name in (string[])["Target", "Nerve"])
        {
            var (own, fine) = (sampled.Statistics(name), truth.Statistics(name));
            Assert.InRange(own.Mean - fine.Mean, -0.1, 0.1);
            Assert.InRange(own.D(5) - fine.D(5), -0.5, 0.5);
            Assert.InRange(own.D95 - fine.D95, -0.5, 0.5);
        }

        var gridded = Nerve.ToCase(Settings with { Sampling = DoseSampling.Grid }).Plan(new() { Effort = 0 }).Plan;
        Assert.False(gridded.IsRecomputed);
        Assert.InRange(OnAFineGrid(gridded).Objective, 1.1 * Math.Max(gridded.Objective, truth.Objective), 1e9);
    }

    [Theory]
    [MemberData(nameof(Requests))]
    public void Every_limit_holds_on_points_that_were_never_fitted(PlanSettings request)
    {
        var limited = Nerve.WithGoals("Nerve", new MinMaxDose(max: 35), new MinMaxMeanDose(max: 12));
        var own = limited.ToCase(Settings);
        var result = own.Plan(request);
        var plan = new Plan(own, result.Plan.Weights);
        Assert.Equal(plan.Objective, result.Plan.Objective);
        Assert.All(plan.Constraints().Concat(result.Optimum.Constraints()), check => Assert.True(check.IsMet));
        Assert.InRange(plan.Objective, 0, result.Optimum.Objective * (1 + request.Within / 100) ?? double.MaxValue);
        Assert.All(result.DoseChanges(), change => Assert.True(change.IsWithinAllowance));
        Assert.InRange(plan.SpotCount, 1, request.MaxSpots ?? result.Optimum.SpotCount);
        Assert.InRange(OnAFineGrid(plan, limited).Statistics("Nerve").Max, 25, 35.3);
    }

    [Theory]
    [InlineData(Robustness.Cowc)]
    [InlineData(Robustness.Stoch)]
    [InlineData(Robustness.Vwwc)]
    public void Scenarios_are_recomputed_too(Robustness robustness)
    {
        var settings = Settings with { SpotSpacing = 10, VoxelSize = 7, Uncertainty = new(range: 3) };
        var limited = Nerve.WithGoals("Nerve", new MinMaxDose(max: 45));
        var plan = limited.ToCase(settings).WithRobustness(robustness).Plan(new() { Effort = 0, Within = 20 }).Plan;
        Assert.True(Assert.Single(plan.Constraints()).IsMetInEveryScenario);
        var truth = OnAFineGrid(plan, limited, settings);
        foreach (var (own, fine) in plan.InScenarios().Zip(truth.InScenarios()))
        {
            Assert.Equal(fine.Name, own.Name);
            Assert.InRange(own.Plan.Statistics("Target").D95 - fine.Plan.Statistics("Target").D95, -0.5, 0.5);
        }
    }

    [Fact]
    public void The_grid_and_its_matrix_are_still_there_for_programs_that_read_them()
    {
        var own = Nerve.ToCase(Settings with { Uncertainty = new(range: 3) });
        var plain = Nerve.ToCase(Settings with { Uncertainty = new(range: 3), Sampling = DoseSampling.Grid });
        var weights = Vec.Filled(own.Spots!.Count, 3);
        Assert.Equal((plain.Grid, plain.DoseMatrix), (own.Grid, own.DoseMatrix));
        Assert.Equal(plain.Structures, own.Structures);
        Near.Equal(new Plan(plain, weights).Dose(), new Plan(own, weights).Dose());
        var (fine, coarse) = (new Plan(own, weights).InScenarios()[2], new Plan(plain, weights).InScenarios()[2]);
        Near.Equal(coarse.Plan.Dose(), fine.Plan.Dose());

        // A structure that is drawn on that grid is a volume too, and a matrix of the user's own leaves only the grid.
        var cube = new DoseStructure("Cube", StructureKind.Organ, [own.Grid!.RowAt(0, 0, 0)]);
        var drawn = new Plan(own with { Structures = [.. own.Structures, cube] }, weights).Statistics("Cube");
        Near.Equal(0.064, drawn.CubicCentimetres!.Value);
        Assert.True(drawn.Max > drawn.Min);
        Assert.Equal(DoseSampling.Grid, (own with { Scenarios = [new("mine", plain.DoseMatrix)] }).Sampling);
    }

    [Fact]
    public void Fronts_and_trade_offs_give_recomputed_plans_and_steps_do_not_wait_for_that()
    {
        var limited = Nerve.WithGoals("Nerve", new MinMaxDose(max: 35));
        var own = limited.ToCase(Settings with { SpotSpacing = 10, VoxelSize = 7 });
        Plan[] plans = [.. own.SpotFront().Take(8), .. own.TradeOffs(new() { Balances = 2 }).Select(one => one.Plan)];
        Assert.Equal(8 + 2 * 3, plans.Length);
        Assert.All(plans, plan => Assert.True(plan.IsRecomputed && plan.Constraints()[0].IsMet));
        var steps = own.PlanSteps(new() { Effort = 0 }).ToArray();
        Assert.All(steps, step => Assert.Equal(step.Reason is not null, step.Plan.IsRecomputed));
        using var stop = new CancellationTokenSource();
        stop.Cancel();
        Assert.True(own.Plan(null, stop.Token) is { Reason: StopReason.Ended, Plan.IsRecomputed: true });
    }

    [Fact]
    public void A_mean_can_be_pinned_and_a_share_of_a_volume_limited()
    {
        var own = Nerve.ToCase(Settings).AddGoals("Target", new MinMaxMeanDose(59, 59), new MinMaxDvh(56, min: 95));
        var plan = own.Plan(new() { Effort = 0 }).Plan;
        Assert.All(plan.Constraints(), check => Assert.True(check.IsMet));
        Assert.InRange(OnAFineGrid(plan).Statistics("Target").Mean, 58.9, 59.1);
        Assert.InRange(OnAFineGrid(plan).Statistics("Target").V(56), 94.5, 100);
    }

    // Repeating a voxel so many times is the same as giving it that volume.
    [Fact]
    public void Volumes_count_in_every_goal_as_repeated_voxels_do()
    {
        int[] copies = [1, 3, 2, 5, 1, 4];
        Vec weights = [1, 6, 3, 2, 5, 4];
        DoseGoal[] goals =
        [
            new SquaredDeviation(3), new SquaredOverdosing(3), new SquaredUnderdosing(3), new MeanDose(1),
            new Eud(1, 4), new MinDvh(5, 70), new MaxDvh(2, 20), new MinMaxDvh(3, 40, 60), new MinMaxEud(-3, 2, 3),
        ];
        var points = new SamplePoints(new Xyz[6], [.. copies.Select(count => 0.5 * count)], new int[6]);
        var weighted = new Plan(Proton.Cases.Identity(6, [.. goals]) with { Points = points }, weights);
        Vec repeated = [.. weights.Zip(copies, Enumerable.Repeat).SelectMany(same => same)];
        var plain = new Plan(Proton.Cases.Identity(repeated.Count, [.. goals]), repeated);
        Near.Equal(plain.Objective, weighted.Objective);
        Near.Equal(plain.Constraints().Select(one => one.Value), weighted.Constraints().Select(one => one.Value));
        Near.Equal(Figures(plain), Figures(weighted));

        var loss = PlanProblem.Common(weighted.Case.Objectives());
        var f = new MatrixObjective(weighted.Case.DoseMatrix, loss);
        Vec offKinks = [1.1, 6.2, 3.3, 2.4, 4.7, 4.2];
        var differences = Indices.All(6).Select(j => 1e-6 * Vec.Axis(6, j))
            .Select(step => (f.ValueAt(offKinks + step) - f.ValueAt(offKinks - step)) / 2e-6);
        Near.Equal(differences, f.Evaluate(offKinks).Gradient, 1e-6);

        static IEnumerable<double> Figures(Plan plan) => plan.Statistics().SelectMany(dose =>
            Indices.All(101).Select(x => dose.D(x)).Concat([dose.Mean, dose.V(3), dose.Conformity!.Value]));
    }

    private static Patient WithNerve()
    {
        var tank = Tanks.Of(voxel: 2, at => at is { Y: > -40 and < -30, X: > 0 } ? 800 : 0);
        var grid = tank.Ct.Grid;
        var inside = Indices.Where((int)grid.Count, i => grid.Position(i) is (15, 3, > -20 and < 20));
        var head = Indices.Where((int)grid.Count, i => grid.Position(i) is ( > -30 and < 44, < 30, > -26 and < 26));
        return tank with
        {
            Fractions = 30,
            Structures =
            [
                tank.Structure("Target") with { Goals = [new SquaredDeviation(60, 100)] },
                new("Nerve", StructureKind.Organ, [.. inside]) { Goals = [new SquaredOverdosing(20, 10)] },
                new("Body", StructureKind.Organ, [.. head]) { Priority = 1, Goals = [new SquaredOverdosing(25, 200)] },
            ],
        };
    }

    // The centres of that grid lie evenly within each of the CT's voxels, so it favours no part of a structure.
    private static Plan OnAFineGrid(Plan plan, Patient? patient = null, DoseSettings? settings = null)
    {
        Vec axis = [.. Indices.All(120).Select(i => i + 0.5 - Tanks.Half)];
        var used = Field.InUse(plan.Case.Origin!.Fields, plan.Weights.Raw).Select(own => own.Field);
        var fine = (settings ?? Settings) with
        {
            Sampling = DoseSampling.Grid,
            Grid = new(axis, axis, axis),
            Fields = [.. used],
        };
        return new((patient ?? Nerve).ToCase(fine), [.. plan.Weights.Where(weight => weight > 0)]);
    }
}
