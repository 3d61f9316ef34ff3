using L0Notebooks.Proton;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Tests.Proton;

public class DoseTests
{
    // On the doses 1, 2, 3, 4 and 10.
    private static readonly (DoseObjective Goal, double Value)[] Worked =
    [
        (new SquaredDeviation(3), 55.0 / 5),
        (new SquaredOverdosing(3), 50.0 / 5),
        (new SquaredUnderdosing(3), 5.0 / 5),
        (new MeanDose(6), 2),
        (new MeanDose(6, Squared: true), 4),
        (new MeanDose(0), 4),
        (new Eud(1, 2), Math.Pow(Math.Sqrt(26) - 1, 2)),
        (new Eud(9, -1), Math.Pow(5 / (1 + 0.5 + 1.0 / 3 + 0.25 + 0.1) - 9, 2)),
        (new MinDvh(3.5, 80), 2.5 / 5),
        (new MaxDvh(2.5, 40), 2.5 / 5),
    ];

    public static TheoryData<int> Kinds => [.. Enumerable.Range(0, Worked.Length)];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Each_objective_has_its_worked_value_and_its_gradient(int kind)
    {
        var (goal, value) = Worked[kind];
        var scaled = Cases.Identity(5, goal with { Dose = 4 * goal.Dose, Penalty = 7 }) with { Fractions = 4, Rbe = 2 };
        Near.Equal(7 * value, new Plan(scaled, [0.5, 1, 1.5, 2, 5]).Objective);

        Vec at = [0.51, 0.98, 1.53, 2.04, 5];
        var gradient = new MatrixObjective(scaled.Dose.Reached.Map, scaled.Objectives()[0].Loss).Evaluate(at).Gradient;
        Near.Equal(Enumerable.Range(0, 5).Select(CentralDifference), gradient, 1e-6);

        double CentralDifference(int j) => (Moved(j, 1e-6) - Moved(j, -1e-6)) / 2e-6;

        double Moved(int j, double step) => ObjectiveWith(scaled, at, j, at[j] + step);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void With_each_objective_no_single_weight_can_improve_the_optimum(int kind)
    {
        var goal = Worked[kind].Goal;

        // A goal from below is set above the prescription and the others under it, so that each has an effect.
        var dose = goal switch
        {
            { Dose: 0 } => 0,
            SquaredUnderdosing or MinDvh => 53,
            _ => 48,
        };
        var protonCase = Cases.Small.AddGoals("Target", goal with { Dose = dose, Penalty = 200 });
        var best = protonCase.Plan(new() { Minimise = Minimise.Objective }).Plan;
        var everyThird = Enumerable.Range(0, best.Weights.Count / 3).Select(i => 3 * i);
        foreach (var j in everyThird)
        {
            foreach (var step in new[] { 0.3, -0.3 })
            {
                var moved = ObjectiveWith(protonCase, best.Weights, j, Math.Max(0, best.Weights[j] + step));
                Assert.True(moved >= best.Objective * (1 - 1e-5));
            }
        }
    }

    [Fact]
    public void Voxels_that_no_spot_reaches_count_and_overlaps_go_to_the_smaller_priority()
    {
        var dose = Matrix<double>.Build.Sparse(10, 1, (i, _) => i < 2 ? 1 : 0);
        var wide = new DoseStructure("Wide", StructureKind.Target, [0, 1, 2, 3])
        {
            Priority = 2,
            Goals = [new SquaredDeviation(3)],
        };
        var single = new DoseStructure("Single", StructureKind.Organ, [0]) { Priority = 1 };
        var protonCase = new ProtonCase(dose, [wide, single]);
        Near.Equal((1 + 1 + 9 + 9) / 4.0, new Plan(protonCase, [2]).Objective);

        var contested = new Plan(protonCase.WithGoals("Single", new SquaredOverdosing(0)), [2]);
        Near.Equal([(1 + 9 + 9) / 3.0, 4], contested.Objectives.Select(part => part.Value));
    }

    [Fact]
    public void An_empty_structure_with_objectives_is_named_in_a_warning()
    {
        var plain = Cases.Identity(2, new SquaredDeviation(1));
        var lens = new DoseStructure("Lens", StructureKind.Organ, []) { Goals = [new SquaredOverdosing(1)] };
        var protonCase = plain with { Structures = [.. plain.Structures, lens] };
        Assert.Contains("'Lens'", Assert.Single(protonCase.Warnings));
        Near.Equal([1, 1], protonCase.Plan().Plan.Weights, 1e-6);
    }

    [Fact]
    public void Statistics_of_a_ramp()
    {
        var ramp = Cases.Identity(100, new SquaredDeviation(80));
        var target = ramp.Structures[0] with { Voxels = [.. Enumerable.Range(0, 90)] };
        Vec weights = [.. Enumerable.Range(1, 100).Select(i => (double)i)];
        var dose = new Plan(ramp with { Structures = [target] }, weights).Statistics("Target");
        Assert.Equal((45.5, 2, 5, 89, 1, 90), (dose.Mean, dose.D98, dose.D95, dose.D2, dose.Min, dose.Max));
        Near.Equal([100, 100 / 90.0, 0], [dose.V(0), dose.V(90), dose.V(90.5)]);
        Near.Equal([87.0 / 46, 15.0 * 15 / 90 / 25], [dose.Homogeneity!.Value, dose.Conformity!.Value]);
    }

    [Fact]
    public void Delivery_goes_by_gantry_angle_and_counts_upward_switches()
    {
        var protonCase = Cases.Identity(6, new SquaredDeviation(1)) with
        {
            Spots =
            [
                new(1, 90, 120, 0, 0),
                new(1, 90, 130, 0, 0),
                new(2, 10, 100, 0, 0),
                new(2, 10, 110, 0, 0),
                new(2, 10, 110, 5, 0),
                new(3, -90, 200, 0, 0),
            ],
        };
        var plan = new Plan(protonCase, [1000, 1000, 1000, 1000, 1000, 0]);
        Assert.Equal([110, 100, 130, 120], plan.Layers!.Select(layer => layer.Energy));
        const double Switching = 6 + 2 * 0.6;
        const double Scanning = 5 * 0.002;
        const double BeamOn = 5e9 * 1.602176634e-19 / 2e-9;
        Near.Equal(Switching + Scanning + BeamOn, plan.Time!.Seconds);
        Near.Equal(1 + 2 * 0.6, new Plan(protonCase, plan.Weights, new() { SwitchUpSeconds = 1 }).Time!.Switching);
    }

    // NIST PSTAR's ranges and stopping powers in liquid water.
    [Theory]
    [InlineData(70, 40.80, 9.559)]
    [InlineData(100, 77.18, 7.289)]
    [InlineData(150, 157.7, 5.445)]
    [InlineData(200, 259.6, 4.492)]
    public void The_Bragg_peak_falls_to_80_percent_at_the_published_range(
        double energy, double range, double stoppingPower)
    {
        var depths = Enumerable.Range(0, 1100).Select(i => i * range / 1000);
        var curve = depths.Select(depth => (Depth: depth, Dose: PencilBeam.DepthDose(energy, depth))).ToArray();
        var peak = curve.Max(point => point.Dose);
        Near.Equal(range, curve.Last(point => point.Dose >= 0.8 * peak).Depth, 0.015);

        // At the surface no secondary protons have built up, so the dose is the primaries' stopping power.
        Near.Equal(stoppingPower * 1.602e-2, curve[0].Dose, 0.025);
        Near.Equal(energy, PencilBeam.Energy(PencilBeam.Range(energy)));
        Near.NeverRises(curve.Select(point => -PencilBeam.Spread(energy, point.Depth)));
    }

    // The source is ∝ the primary's energy, (1 − s)^(1/p), and the build-up only moves its energy downstream.
    [Fact]
    public void Secondary_protons_deposit_just_the_energy_that_they_carry()
    {
        double[] shares = [.. Enumerable.Range(0, 4000).Select(i => (i + 0.5) / 4000)];
        var released = shares.Select(share => Math.Pow(1 - share, 1 / PencilBeam.P));
        Near.Equal(released.Sum(), released.Zip(shares, (own, at) => own * SecondaryProtons.BuildUp(at)).Sum(), 2e-3);
        Assert.Equal(0, SecondaryProtons.BuildUp(0));
    }

    [Fact]
    public void A_phantom_spot_carries_its_depth_dose_along_its_beam()
    {
        var protonCase = (new Phantom([90]) with { VoxelSize = 2, SpotSpacing = 30, LayerSpacing = 20 }).ToCase();
        var (j, spot) = protonCase.Spots!.Index().First(s => s.Item is { X: 0, Y: 0 });
        var grid = protonCase.Grid!;
        var dose = protonCase.DoseMatrix.Times([.. protonCase.Spots!.Select((_, i) => i == j ? 1.0 : 0)]);
        foreach (var x in new[] { 75, 65, 52 })
        {
            Near.Equal(PencilBeam.DepthDose(spot.Energy, 80 - grid.X[x], ripple: 2), IntegralOverPlane(x), 0.03);
        }

        double IntegralOverPlane(int x)
        {
            const double VoxelArea = 4;
            var voxels =
                from y in Enumerable.Range(0, grid.Y.Count)
                from z in Enumerable.Range(0, grid.Z.Count)
                select grid.Index(x, y, z);
            return voxels.Sum(voxel => VoxelArea * dose[voxel]);
        }
    }

    /// <summary>The objective with one weight replaced.</summary>
    private static double ObjectiveWith(ProtonCase protonCase, Vec weights, int spot, double weight) =>
        new Plan(protonCase, [.. weights.Select((own, j) => j == spot ? weight : own)]).Objective;
}
