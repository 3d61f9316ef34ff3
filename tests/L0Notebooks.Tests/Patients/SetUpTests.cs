using System.Globalization;
using System.Text.RegularExpressions;
using L0Notebooks.Proton;

namespace L0Notebooks.Tests.Patients;

/// <summary>Spots, arcs, cropping and the estimate of memory.</summary>
public partial class SetUpTests
{
    private static DoseSettings Front => new() { Beams = [new(0)], SpotSpacing = 4, LayerSpacing = 4 };

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    public void Spots_fill_the_target_and_its_margin(double margin)
    {
        var spots = Tanks.Water.SetUp(Front with { Margin = margin }).Spots;
        var radius = Tanks.TargetRadius + margin;
        Near.Equal(4 * Math.PI / 3 * Math.Pow(radius, 3) / 64, spots.Count, 0.15);
        var peaks = spots.Select(spot => new Xyz(spot.X, Peak(spot) - Tanks.Half, spot.Y));
        Assert.InRange(peaks.Max(peak => peak.Length), radius - 2, radius + 2);

        static double Peak(Spot spot) =>
            Enumerable.Range(30, 60).MaxBy(depth => PencilBeam.DepthDose(spot.Energy, depth, ripple: 2));
    }

    [Fact]
    public void Spots_behind_bone_get_the_range_that_it_takes()
    {
        var table = new StoppingPowers([0, 1000], [1, 1.8]);
        var bony = Tanks.Of(voxel: 2, at => at.Y is > -50 and < -30 ? 1000 : 0);
        Near.Equal(MeanRange(Tanks.Water) + 0.8 * 20, MeanRange(bony), 0.01);

        double MeanRange(Patient tank) =>
            tank.SetUp(Front with { StoppingPowers = table }).Spots.Average(spot => PencilBeam.Range(spot.Energy));
    }

    [Fact]
    public void A_plan_from_oblique_beams_covers_a_target_behind_bone_and_air()
    {
        var tank = Tanks.Of(voxel: 4, at => at.Y is > -44 and < -28 ? 900 * Math.Sign(at.X) : 0);
        var own = tank.WithGoals("Target", new SquaredDeviation(60))
            .ToCase(new() { Beams = [new(20), new(300, 35)], SpotSpacing = 6, Sampling = DoseSampling.Grid });
        var dose = own.Plan(new() { Minimise = Minimise.Objective }).Plan.Statistics("Target");
        Assert.InRange(dose.Min, 59, 60);
        Assert.InRange(dose.Max, 60, 61);
    }

    [Fact]
    public void An_arc_has_a_beam_at_each_step_and_none_twice()
    {
        Assert.Equal([0, 90, 180, 270], Beam.Arc(0, 360, 90).Select(beam => beam.GantryAngle));
        Assert.Equal([30, 10, -10], Beam.Arc(30, -20, 20).Select(beam => beam.GantryAngle));
        Assert.Equal(4, Beam.Arc(0, 0.3, 0.1).Count);
        var spots = Tanks.Small.SetUp(new() { Beams = Beam.Arc(0, 180, 60, couchAngle: 10) }).Spots;
        Assert.Equal([(1, 0, 10), (2, 60, 10), (3, 120, 10), (4, 180, 10)], spots.Select(Direction).Distinct());

        static (int, double, double) Direction(Spot spot) => (spot.Beam, spot.GantryAngle, spot.CouchAngle);
    }

    [Fact]
    public void Cropping_takes_off_air_and_what_lies_near_the_skin()
    {
        var tank = Tanks.Of(voxel: 4, at => at.X > 0 ? -900 : 0);
        var grid = tank.Ct.Grid;
        var whole = tank.Structure("Target").Voxels;
        Assert.Equal(whole.Where(voxel => grid.Position(voxel).X < 0), tank.Crop("Target").Structure("Target").Voxels);

        var body = tank.Structure("Body");
        var shaved = body with { Voxels = [.. body.Voxels.Where(voxel => grid.Position(voxel).Y > -12)] };
        var cropped = (tank with { Structures = tank.Structures.With(shaved) })
            .Crop("Target", new() { MinHounsfield = -1000, Skin = 7 });
        Assert.Equal(whole.Where(voxel => grid.Position(voxel).Y > -5), cropped.Structure("Target").Voxels);
    }

    [Fact]
    public void A_job_that_cannot_fit_is_refused_with_a_voxel_size_that_does()
    {
        var fine = Front with { VoxelSize = 0.01, MemoryLimit = 0.25, Uncertainty = new(range: 3) };
        var refusal = Assert.Throws<InsufficientMemoryException>(() => Tanks.Small.ToCase(fine)).Message;
        var size = double.Parse(Advice().Match(refusal).Groups[1].Value, CultureInfo.InvariantCulture);
        Assert.True(Tanks.Small.SetUp(fine with { VoxelSize = size - 0.5 }).Gigabytes > 0.25);
        Assert.Equal(2, Tanks.Small.ToCase(fine with { VoxelSize = size }).Scenarios.Count);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-800)]
    public void The_estimate_counts_the_entries_in_water_and_in_lung(double hounsfield)
    {
        var tank = Tanks.Of(voxel: 4, _ => hounsfield);
        var setup = tank.SetUp(Front with { VoxelSize = 3 });
        Near.Equal(setup.ToCase().DoseMatrix.Entries, setup.Engine.Entries(_ => 1.0 / 27), 0.05);
    }

    [Fact]
    public void The_phantom_keeps_the_spots_that_stored_weights_are_for()
    {
        var spots = Phantom.FixedBeams().ToCase().Spots!;
        Assert.Equal(2303, spots.Count);
        Assert.Equal(new(2, 120, 122.97, -21, 21), spots[1000]);
    }

    [Fact]
    public void A_phantoms_cases_compare_by_value_and_may_have_a_beam_with_no_spots()
    {
        var coarse = new Phantom([0, 180]) { VoxelSize = 8, SpotSpacing = 50, LayerSpacing = 60 };
        Assert.Equal(coarse.ToCase(), coarse.ToCase());
        Assert.Single(coarse.ToCase().Spots!.DistinctBy(spot => spot.Beam));
    }

    [Fact]
    public void What_cannot_be_computed_is_refused_with_its_cause()
    {
        var tank = Tanks.Small;
        Fails.With<ArgumentException>("no beams", () => tank.SetUp(new()));
        Fails.With<ArgumentException>("no target", () =>
            (tank with { Structures = [tank.Structures[1]] }).SetUp(Front));
        Fails.With<ArgumentException>("spot spacing", () => tank.SetUp(Front with { SpotSpacing = 1e-4 }));
        Fails.With<ArgumentException>("No spot of beam 1", () => tank.SetUp(Front with { LayerSpacing = 200 }));
        Fails.With<ArgumentException>("behind the source", () =>
            tank.SetUp(Front with { BeamModel = new AnalyticBeam { SourceDistance = 5 } }));
        Fails.With<ArgumentException>("ascending", () => new StoppingPowers([0, -1000], [1, 0]));
        Fails.With<ArgumentException>("under 100", () => new Uncertainty(range: 100));
        Fails.With<ArgumentException>("at most 360", () => Beam.Arc(0, 720, 10));
        Assert.Throws<OperationCanceledException>(() => tank.ToCase(Front, new(canceled: true)));
    }

    [GeneratedRegex(@"voxelSize of ([\d.]+) mm")]
    private static partial Regex Advice();
}
