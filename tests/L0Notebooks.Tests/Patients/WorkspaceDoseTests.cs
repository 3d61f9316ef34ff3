using L0Notebooks.Files;
using L0Notebooks.Proton;
using static L0Notebooks.Tests.Cli.Commands;

namespace L0Notebooks.Tests.Patients;

/// <summary>What a workspace says of its dose is followed, and what is written says the same to matRad.</summary>
public sealed class WorkspaceDoseTests : IDisposable
{
    private static readonly DoseSettings Settings = new() { Beams = [new(20)], SpotSpacing = 12, VoxelSize = 8 };

    private readonly TempFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(true, 0, true)]
    [InlineData(true, 7, true)]
    [InlineData(false, 0, true)]
    [InlineData(true, 0, false)]
    [InlineData(false, 7, false)]
    public void An_isocentre_is_counted_as_its_release_of_matRad_did(bool isVersion2, double off, bool fromCorner)
    {
        var own = Tanks.Small.ToCase(Settings with { Beams = [new(20) { Isocentre = (off, 0, 0) }] });
        var read = Changed(own, all =>
        {
            // The first voxel's centre, at −58 mm, is one voxel of 4 mm from the corner.
            var shift = fromCorner ? 62 : 0;
            Fields(all["stf"])["isoCenter"] = Mat.Row(off + shift, shift, shift);
            Fields(all["pln"]).Remove(OwnSettings.Field);
            if (isVersion2)
            {
                Fields(all["stf"]).Remove("machine");
                Fields(all["pln"]).Remove("bioModel");
                Fields(Fields(all["pln"])["propOpt"])["bioOptimization"] = Mat.Text("const_RBExD");
            }
        });
        Assert.Equal(own.DoseMatrix, read.DoseMatrix);
        Assert.Equal(fromCorner, read.Warnings.Any(warning => warning.Contains("from the CT's corner")));
    }

    [Fact]
    public void A_table_of_stopping_powers_reaches_matRad_as_a_cube_and_such_a_cube_is_used()
    {
        var own = Tanks.Small.ToCase(Settings with { StoppingPowers = new([-1000, 1000], [0, 3]) });
        var read = Changed(own, all => Fields(all["pln"]).Remove(OwnSettings.Field));
        Assert.Equal(own.DoseMatrix, read.DoseMatrix);
        Assert.Empty(read.Warnings);

        var unasked = Changed(own, all =>
        {
            Fields(all["pln"]).Remove(OwnSettings.Field);
            Fields(Fields(all["pln"])["propDoseCalc"]).Remove("useGivenEqDensityCube");
        });
        Assert.NotEqual(own.DoseMatrix, unasked.DoseMatrix);
        Assert.Contains("ct.cube is not used", Assert.Single(unasked.Warnings));
        Fails.With<InputException>("ct.cube", () => Changed(own, all => Fields(all["ct"])["cube"] = Mat.Row(1, 2)));
    }

    [Fact]
    public void A_halo_and_a_machines_limits_go_both_ways()
    {
        var machine = Machine();
        var own = Tanks.Small.ToCase(Settings with { BeamModel = PatientFile.LoadBeamModel(machine, halo: true) });
        Assert.Equal((10, 2500), (own.WeightBounds.Lower[0], own.WeightBounds.Upper[0]));
        var written = WorkspaceWriter.Of(own);
        Assert.Equal(0.02, new Node("dij", written["dij"])["minMU"].Numbers[0]);
        Assert.Equal(5e8, new Node("stf", written["stf"])["ray"].Items[0]["numParticlesPerMU"].Numbers[0]);

        var read = Changed(own, all => Fields(all["pln"]).Remove(OwnSettings.Field), machine);
        Assert.Equal((own.DoseMatrix, own.WeightBounds), (read.DoseMatrix, read.WeightBounds));
        var single = Changed(own, all => Calculation(all)["lateralModel"] = Mat.Text("fast"), machine);
        Assert.True(single.DoseMatrix.Entries < own.DoseMatrix.Entries);
        Fails.With<InputException>("lateralModel", () =>
            Changed(own, all => Calculation(all)["lateralModel"] = Mat.Text("x")));

        var unbounded = Changed(own, all => all.Remove("dij"), machine, all => Fields(all["pln"]).Remove("propOpt"));
        Assert.False(unbounded.BoundsWeights);
        Assert.Contains("--bound-mu", Assert.Single(unbounded.Warnings));
    }

    [Theory]
    [InlineData("bixelWidth")]
    [InlineData("longitudinalSpotSpacing")]
    [InlineData("SAD")]
    [InlineData("sourcePoint")]
    [InlineData("numOfRays")]
    public void A_NaN_in_a_field_that_is_not_needed_does_no_harm(string field)
    {
        var own = Tanks.Small.ToCase(Settings);
        var read = Changed(own, all =>
        {
            Fields(all["stf"])[field] = Mat.Row(double.NaN);
            Fields(Fields(all["pln"])["propStf"])[field] = Mat.Row(double.NaN);
            Fields(Fields(Fields(all["stf"])["ray"])["rangeShifter"])["sourceRashiDistance"] = Mat.Row(double.NaN);
        });
        Assert.Equal(own.DoseMatrix, read.DoseMatrix);
    }

    [Fact]
    public void A_target_beyond_the_grid_or_in_air_is_named()
    {
        var (axis, half) = (Tanks.Small.Ct.Grid.X, Vec.Of([.. Tanks.Small.Ct.Grid.X.Where(x => x < 0)]));
        var cut = Tanks.Small.ToCase(Settings with { Grid = new(axis, axis, half), Sampling = DoseSampling.Grid });
        Assert.Contains("50% of 'Target' lies outside the dose grid", cut.Warnings[0]);
        MatRad.Save(cut, scratch["cut.mat"]);
        Assert.Equal(cut.Warnings, MatRad.Load(scratch["cut.mat"]).Warnings);
        Assert.Empty(Tanks.Small.ToCase(Settings with { Grid = new(axis, axis, half) }).Warnings);

        var partly = Tanks.Of(voxel: 4, at => at is { Length: < 20, Z: > 0 } ? -1000 : 0);
        Assert.Contains("50% of target 'Target' lies in air", partly.SetUp(Settings).Warnings[0]);
        var wholly = Tanks.Of(voxel: 4, at => at.Length < 20 ? -1000 : 0);
        Fails.With<ArgumentException>("lies in air", () => wholly.SetUp(Settings));
    }

    [Fact]
    public void An_arc_turns_the_way_that_it_is_told_to()
    {
        Assert.Equal([181, 301, 61], Angles(ArcDirection.Clockwise, 181, 179));
        Assert.Equal([181], Angles(ArcDirection.Counterclockwise, 181, 179));
        Assert.Equal([20, 260, 140], Angles(ArcDirection.Counterclockwise, 20, 20));
        Assert.Contains("\"direction\"", Assert.Single(Arc("").Warnings));
        Assert.Equal(3, Arc(", \"direction\": \"clockwise\"").Spots!.Max(spot => spot.Beam));
        Fails.With<ArgumentException>("over 20000 beams", () =>
            new DoseSettings { Beams = [.. Enumerable.Repeat(new Beam(0), 20001)] });

        static IEnumerable<double> Angles(ArcDirection direction, double from, double to) =>
            Beam.Arc(direction, from, to, step: 120).Select(beam => beam.GantryAngle);

        ProtonCase Arc(string more)
        {
            var arc = $$"""{ "from": 181, "to": 179, "step": 120{{more}} }""";
            var protocol = scratch.Write("p.json", $$"""{ "fractions": 1, "beams": [{ "arc": {{arc}} }] }""");
            return new CaseReader { Objectives = protocol }.Load(Tanks.Small.Save(scratch["t.mat"]));
        }
    }

    [Fact]
    public void Depths_under_the_lowest_energy_are_reached_through_the_range_shifter()
    {
        var spots = Tanks.Small.SetUp(Settings with { LowestEnergy = 90, RangeShifter = 40 }).Spots;
        Assert.All(spots, spot => Assert.True(spot.Energy >= 90));
        var open = Tanks.Small.SetUp(Settings).Spots;
        Assert.Contains(open, spot => spot.Energy < 80);
        Assert.Equal(open.Min(Reach), spots.Min(Reach), tolerance: Settings.LayerSpacing + 0.1);

        static double Reach(Spot spot) => PencilBeam.Range(spot.Energy) - spot.RangeShifter;
    }

    [Fact]
    public void No_result_replaces_an_input_by_any_route_of_links()
    {
        var patient = Tanks.Small.Save(scratch["real/case.mat"]);
        var protocol = scratch.Write("real/summary.json", Tanks.Protocol);
        Directory.CreateSymbolicLink(scratch["link"], "real");
        File.CreateSymbolicLink(scratch["alias.mat"], "link/case.mat");
        string[][] commands =
        [
            ["dose", patient, "--objectives", protocol, "--out", scratch["link"]],
            ["dose", scratch["alias.mat"], "--objectives", protocol, "--out", scratch["real"]],
            ["plan", patient, "--objectives", protocol, "--out", scratch["link/"]],
        ];
        Assert.All(commands, command => Assert.Contains("would replace the input", Run(command).Error));
        Succeeds("dose", scratch["r*l/ca?e.mat"], "--objectives", protocol, "--memory", "1.5G", "--out", scratch["o"]);
    }

    [Theory]
    [InlineData("1.5G", "1536M")]
    [InlineData("16gb", "16G")]
    [InlineData(".25 TiB", "256G")]
    public void Memory_reaches_Slurm_as_a_whole_number(string typed, string sent) =>
        Assert.Equal(sent, $"{L0Notebooks.Cli.MemorySize.Parse(typed)}");

    [SharedFact]
    public void Results_in_a_patients_folder_are_no_structures_and_the_report_names_the_folder()
    {
        Directory.CreateDirectory(scratch["pt_66"]);
        foreach (var path in Directory.GetFiles(Shared.File("patients/pt_66")))
        {
            File.Copy(path, scratch[$"pt_66/{Path.GetFileName(path)}"]);
        }

        var before = PatientFile.Load(scratch["pt_66"]);
        var protocol = Shared.File("faults/plans/openkbp.json");
        Succeeds("plan", scratch["pt_66"], "--objectives", protocol, "--effort", "0", "--out", scratch["pt_66"]);
        Assert.Equal(before, PatientFile.Load(scratch["pt_66"]));
        Assert.Contains(">pt_66, openkbp.json<", File.ReadAllText(scratch["pt_66/report.html"]));
    }

    [SharedFact]
    public void A_workspace_of_matRad_2_gets_the_dose_of_its_own_matrix()
    {
        string[] files = [Shared.File("faults/plans/matrad-2.10.mat")];
        var weights = Shared.File("faults/plans/matrad-2.10-weights.csv");
        var reader = new CaseReader { BeamModel = Shared.File("faults/plans/machine-2.10.mat") };
        var theirs = new CaseReader().LoadPlan(files, weights).Statistics("PTV");
        Near.Equal(theirs.D95, reader.LoadPlan(files, weights).Statistics("PTV").D95, 0.005);
        var asVolumes = reader with { Objectives = scratch.Write("p.json", """{ "sampling": "volumes" }""") };
        Assert.True(asVolumes.LoadPlan(files, weights).IsRecomputed);
    }

    // That machine's curves come from Monte Carlo, and the built-in ones owe them nothing.
    [SharedFact]
    public void The_built_in_depth_dose_is_near_that_of_matRads_generic_machine()
    {
        var machine = (MeasuredBeam)PatientFile.LoadBeamModel(Shared.File("proton/protons_Generic.mat"));
        foreach (var data in machine.Energies.Where(own => own.Energy is > 70 and < 225))
        {
            var range = data.Dose.Xs.Last(depth => data.Dose.At(depth) > 0.8 * data.Dose.Ys.Max());
            Assert.All((double[])[0.02, 0.1, 0.3, 0.6], share => Assert.InRange(
                PencilBeam.DepthDose(PencilBeam.Energy(range), share * range) / data.Dose.At(share * range),
                0.92,
                1.06));
        }
    }

    private static Dictionary<string, MatValue> Fields(MatValue value) => ((MatStructs)value).Items[0];

    private static Dictionary<string, MatValue> Calculation(Dictionary<string, MatValue> all) =>
        Fields(Fields(all["pln"])["propDoseCalc"]);

    // The case's dose, computed again from its workspace once that has been changed.
    private ProtonCase Changed(
        ProtonCase own,
        Action<Dictionary<string, MatValue>> change,
        string? machine = null,
        Action<Dictionary<string, MatValue>>? more = null)
    {
        var variables = WorkspaceWriter.Of(own);
        (change + more)(variables);
        return new CaseReader { AlwaysComputes = true, BeamModel = machine }.Load(Written("case.mat", variables));
    }

    private string Written(string name, Dictionary<string, MatValue> variables)
    {
        using var file = File.Create(scratch[name]);
        MatFile.Write(file, variables);
        return scratch[name];
    }

    private string Machine()
    {
        var data = new Dictionary<string, MatValue>
        {
            ["energy"] = Mat.Row(100),
            ["depths"] = Mat.Row(0, 70),
            ["Z"] = Mat.Row(10, 10),
            ["peakPos"] = Mat.Row(62),
            ["sigma"] = Mat.Row(3, 3),
            ["sigma1"] = Mat.Row(2, 2),
            ["sigma2"] = Mat.Row(9, 9),
            ["weight"] = Mat.Row(0.2, 0.2),
            ["initFocus"] = Mat.Struct(new() { ["dist"] = Mat.Row(0, 2e4), ["sigma"] = Mat.Row(4, 4) }),
            ["MUdata"] = Mat.Struct(new()
            {
                ["minMU"] = Mat.Row(0.02),
                ["maxMU"] = Mat.Row(5),
                ["numParticlesPerMU"] = Mat.Row(5e8),
            }),
        };
        var meta = Mat.Struct(new() { ["radiationMode"] = Mat.Text("protons"), ["SAD"] = Mat.Row(1e4) });
        var machine = Mat.Struct(new() { ["meta"] = meta, ["data"] = Mat.Struct(data) });
        return Written("machine.mat", new() { ["machine"] = machine });
    }
}
