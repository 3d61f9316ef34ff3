using L0Notebooks.Proton;

namespace L0Notebooks.Tests.Patients;

/// <summary>The engine against closed forms in water and slabs.</summary>
public class EngineTests
{
    private const double Energy = 110, Ripple = 2, SpotSigma = 4, VoxelArea = 4;

    private static DoseSettings Parallel => new() { BeamModel = new AnalyticBeam { SourceDistance = 1e6 } };

    [Fact]
    public void In_water_each_voxel_gets_the_depth_dose_times_a_Gaussian()
    {
        var doses = Tanks.Water.OneSpot(new(0), new(Energy), Parallel, x: 3, y: -5).Doses();
        var peak = doses.Max(voxel => voxel.Dose);
        foreach (var (at, dose) in doses)
        {
            var depth = at.Y + Tanks.Half;
            var variance = SpotSigma * SpotSigma + Math.Pow(PencilBeam.Spread(Energy, depth), 2);
            var squaredRadius = Math.Pow(at.X - 3, 2) + Math.Pow(at.Z + 5, 2);
            var gaussian = Math.Exp(-squaredRadius / (2 * variance)) / (2 * Math.PI * variance);
            Near.Equal(PencilBeam.DepthDose(Energy, depth, Ripple) * gaussian / 0.995, dose, 1e-3, scale: peak);
        }

        // What the cut-off loses is made up for.
        Near.Equal(PencilBeam.DepthDose(Energy, 61, Ripple), OverPlane(doses, y: 1), 0.002);
    }

    [Theory]
    [InlineData(1000, 1.199 + 650 * (2.505 - 1.199) / 2650)]
    [InlineData(-1000, 0.001)]
    [InlineData(9000, 2.505)]
    public void A_slab_moves_the_curve_by_its_water_equivalent_thickness(double hounsfield, double power)
    {
        var tank = Tanks.Of(voxel: 2, at => at.Y is > -50 and < -30 ? hounsfield : 0);
        var doses = tank.OneSpot(new(0), new(Energy), Parallel).Doses();
        foreach (var y in (double[])[-55, -41, -29, -11, -1])
        {
            var depth = y + Tanks.Half + (power - 1) * Math.Clamp(y + 50, 0, 20);
            Near.Equal(PencilBeam.DepthDose(Energy, depth, Ripple), OverPlane(doses, y), 0.005);
        }
    }

    // The last three numbers are the direction in which the protons travel.
    [Theory]
    [InlineData(0, 0, 0, 1, 0)]
    [InlineData(90, 0, -1, 0, 0)]
    [InlineData(180, 30, 0, -1, 0)]
    [InlineData(90, 90, 0, 0, 1)]
    [InlineData(-90, 45, 1, 0, -1)]
    [InlineData(135, 0, -1, -1, 0)]
    public void A_beam_comes_from_its_gantry_and_couch_angle(double gantry, double couch, double x, double y, double z)
    {
        var direction = new Xyz(x, y, z).Unit;
        var entry = Tanks.Half * new Xyz(x, y, z).Length;
        var peak = Enumerable.Range(0, 1200).Select(i => i / 10.0).MaxBy(d => PencilBeam.DepthDose(Energy, d, Ripple));
        var hottest = Tanks.Water.OneSpot(new(gantry, couch), new(Energy)).Doses().MaxBy(voxel => voxel.Dose).At;
        Assert.InRange((hottest - (peak - entry) * direction).Length, 0, 2.5);
    }

    [Fact]
    public void Rays_diverge_from_the_source()
    {
        var near = new DoseSettings { BeamModel = new AnalyticBeam { SourceDistance = 300 } };
        var doses = Tanks.Water.OneSpot(new(0), new(Energy), near, x: 30, y: -15).Doses();
        foreach (var y in (double[])[-51, -21, 9])
        {
            var centre = Centre(doses.Where(voxel => voxel.At.Y == y));
            Near.Equal(30 * (300 + y) / 300, centre.X, 0.005);
            Near.Equal(-15 * (300 + y) / 300, centre.Z, 0.005);
        }
    }

    [Fact]
    public void Scenarios_shift_the_beam_and_scale_the_depth()
    {
        var own = Tanks.Water.OneSpot(new(0), new(Energy), Parallel with { Uncertainty = new(3, 5, 1) });
        Assert.Equal(8, own.Scenarios.Count);
        Near.Equal(3, Centre(own.Doses("x +3 mm")).X, 0.002);
        Near.Equal(-3, Centre(own.Doses("z -3 mm")).Z, 0.002);
        var deeper = PencilBeam.DepthDose(Energy, 1.05 * 83 + 1, Ripple);
        Near.Equal(deeper, OverPlane(own.Doses("range +5% +1 mm"), y: 23), 0.005);
    }

    [Fact]
    public void A_range_shifter_shortens_the_range_and_its_air_gap_widens_the_spot()
    {
        var skin = 1e6 - Tanks.Half;
        var touching = Tanks.Water.OneSpot(new(0), new(Energy, 0, new(40, skin)), Parallel).Doses();
        var apart = Tanks.Water.OneSpot(new(0), new(Energy, 0, new(40, skin - 200)), Parallel).Doses();
        Near.Equal(PencilBeam.DepthDose(Energy, 81, Ripple), OverPlane(apart, y: -19), 0.005);

        // Highland's angle for 40 mm of water, between 110 and 79 MeV, is 24 mrad.
        var angle = Math.Sqrt((Variance(apart) - Variance(touching)) / (200 * 242));
        Near.Equal(0.024, angle, 0.04);

        static double Variance((Xyz At, double Dose)[] doses)
        {
            var plane = Array.FindAll(doses, voxel => voxel.At.Y == -59);
            return plane.Sum(voxel => voxel.Dose * voxel.At.X * voxel.At.X) / plane.Sum(voxel => voxel.Dose);
        }
    }

    [Fact]
    public void Depths_agree_with_small_steps_through_a_random_uneven_CT()
    {
        const int Steps = 200_000;
        var random = new Random(1);
        var grid = new DoseGrid([-9, -5, -1, 3, 7], [-6, -3, 0, 3, 6, 9], [-8, -6, -1, 1, 7]);
        var ct = new CtImage(grid, [.. Vec.Zero((int)grid.Count).Select(_ => random.Next(-1000, 2000) * 1.0)]);
        var tracer = new RayTracer(grid, voxel => StoppingPowers.Default.At(ct.Hounsfield[voxel]), counts: null);
        Xyz[] alongAxes = [new(-1, -30, 1), new(30, 0, 1), new(-1, 0, -30)];
        foreach (var source in alongAxes.Concat(Enumerable.Range(0, 12).Select(_ => 30 * Any().Unit)))
        {
            var line = new Xyz(-1, 0, 1) - source;
            var stepped = Enumerable.Range(0, Steps).Average(i => Power(source + (i + 0.5) / Steps * line));
            var depth = tracer.Depth(source, source + line);
            Near.Equal(stepped * line.Length, depth, 2e-4);
            Near.Equal(line.Length, tracer.Distances(source, line.Unit, [depth])[0], 1e-6);
        }

        Xyz Any() => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);

        double Power(Xyz at) => at is { X: > -11 and < 9, Y: > -7.5 and < 10.5, Z: > -9 and < 10 }
            ? StoppingPowers.Default.At(ct.Hounsfield[grid.RowAt(at.X, at.Y, at.Z)])
            : 0;
    }

    [Fact]
    public void What_no_structure_holds_is_empty_unless_it_is_traced()
    {
        var body = Tanks.Water.Structure("Body");
        var behind = body.Voxels.Where(voxel => Tanks.Water.Ct.Grid.Position(voxel).Y > -40);
        var cut = Tanks.Water with { Structures = Tanks.Water.Structures.With(body with { Voxels = [.. behind] }) };
        var ignoring = cut.OneSpot(new(0), new(Energy), Parallel);
        Near.Equal(PencilBeam.DepthDose(Energy, 61, Ripple), OverPlane(ignoring.Doses(), y: 21), 0.005);
        Assert.Contains("20 mm of water outside", Assert.Single(ignoring.Warnings));
        var tracing = cut.OneSpot(new(0), new(Energy), Parallel with { TraceOutside = true });
        Near.Equal(PencilBeam.DepthDose(Energy, 81, Ripple), OverPlane(tracing.Doses(), y: 21), 0.005);
    }

    private static double OverPlane((Xyz At, double Dose)[] doses, double y) =>
        VoxelArea * doses.Where(voxel => voxel.At.Y == y).Sum(voxel => voxel.Dose);

    private static Xyz Centre(IEnumerable<(Xyz At, double Dose)> doses) =>
        1 / doses.Sum(voxel => voxel.Dose) * doses.Aggregate(default(Xyz), (sum, voxel) => sum + voxel.Dose * voxel.At);
}
