using L0Notebooks.Files;
using L0Notebooks.Proton;
using static L0Notebooks.Tests.Cli.Commands;

namespace L0Notebooks.Tests.Patients;

/// <summary>Weights belong to the spots that their file describes.</summary>
public sealed class StoredPlanTests : IDisposable
{
    private readonly TempFolder scratch = new();
    private readonly Plan plan;
    private readonly string[] lines;

    public StoredPlanTests()
    {
        // The ball is off the CT's centre, so the isocentre is not 0.
        Tanks.Small.Save(scratch["tank.mat"]);
        var own = Reader(Tanks.Protocol).Load(scratch["tank.mat"]);
        plan = new(own, [.. own.Spots!.Select((_, j) => j % 3 * (10.0 + j))]);
        plan.Save(scratch["plan"]);
        MatRad.Save(own, scratch["case.mat"]);
        lines = File.ReadAllLines(scratch["plan/weights.csv"]);
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("\"spotSpacing\": 10", "\"spotSpacing\": 7", "weights.csv")]
    [InlineData("\"layerSpacing\": 8", "\"layerSpacing\": 5", "weights.mat")]
    [InlineData("\"margin\": 2", "\"margin\": 9", "weights.csv")]
    [InlineData("{ \"gantryAngle\": 20 },", "{ \"gantryAngle\": 200 }, { \"gantryAngle\": 380 },", "weights.csv")]
    [InlineData("{ \"gantryAngle\": 20 }, { \"gantryAngle\": 70, \"couchAngle\": 40 }", "", "weights.csv")]
    public void A_plan_has_the_same_dose_whatever_lattice_is_placed(string old, string other, string file)
    {
        var read = Reader(Tanks.Protocol.Replace(old, other)).LoadPlan([scratch["tank.mat"]], scratch[$"plan/{file}"]);
        Assert.Equal(plan.SpotCount, read.SpotCount);
        Near.Equal(plan.Objective, read.Objective, 1e-6);
    }

    [Fact]
    public void On_a_given_matrix_rows_go_to_their_spots_in_any_order_and_unused_ones_may_be_left_out()
    {
        var unnumbered = lines.Select(line => line[(line.IndexOf(',') + 1)..]).ToArray();
        Assert.Equal(plan.Weights, OnTheMatrix([unnumbered[0], .. Enumerable.Reverse(unnumbered[1..])]).Weights);
        var used = OnTheMatrix([lines[0], .. lines[1..].Where((_, j) => plan.Weights[j] > 0)]);
        Assert.Equal(plan.Weights, used.Weights);
        Assert.Contains(used.Warnings, warning => warning.Contains("matched to its spot"));
    }

    [Fact]
    public void Rows_that_fit_no_spot_are_refused()
    {
        Fails.With<InputException>("but the case has", () => OnTheMatrix(lines[..^2]));
        Fails.With<InputException>("missing or repeated", () => OnTheMatrix([.. lines[..2], .. lines[3..]]));
        Fails.With<InputException>("no such spot", () => OnTheMatrix(WithCell(column: 4, "0.5")));
        Fails.With<InputException>("gantry angle 21", () => OnTheMatrix(WithCell(column: 6, "21")));
        var unnumbered = lines.Select(line => line[(line.IndexOf(',') + 1)..]).ToArray();
        Fails.With<InputException>("repeats the spot", () => OnTheMatrix([.. unnumbered, unnumbered[2]]));
        var energies = plan.Weights.Select(weight => FormattableString.Invariant($"{weight},77"));
        Fails.With<InputException>("row 3 has the energy 77", () => OnTheMatrix(["weight,energy", .. energies]));

        var turned = Reader(Tanks.Protocol.Replace("\"gantryAngle\": 20", "\"gantryAngle\": 25"));
        string[] tank = [scratch["tank.mat"]];
        Fails.With<InputException>("no beam", () => turned.LoadPlan(tank, scratch["plan/weights.csv"]));
        var moved = Reader(Tanks.Protocol.Replace("\"couchAngle\"", "\"isocentre\": [0, 0, 9], \"couchAngle\""));
        Fails.With<InputException>("isocentre", () => moved.LoadPlan(tank, scratch["plan/weights.csv"]));

        string[] WithCell(int column, string cell) =>
            [.. lines[..2], string.Join(',', lines[2].Split(',').Select((old, k) => k == column ? cell : old)),
                .. lines[3..]];
    }

    [Fact]
    public void Weights_that_a_workspace_keeps_with_its_rays_are_read()
    {
        var variables = WorkspaceWriter.Of(plan.Case);
        var rays = ((MatStructs)variables["stf"]).Items.SelectMany(beam => ((MatStructs)beam["ray"]).Items);
        var first = 0;
        foreach (var ray in rays)
        {
            var count = ((MatNumbers)ray["energy"]).Real.Length;
            ray["weight"] = Mat.Row(plan.Weights.Skip(first).Take(count));
            first += count;
        }

        using (var file = File.Create(scratch["rays.mat"]))
        {
            MatFile.Write(file, variables);
        }

        Assert.Equal(plan.Weights, new CaseReader().LoadPlan([scratch["rays.mat"]], scratch["rays.mat"]).Weights);

        // The bare patient takes the beams from there, isocentres included.
        ((MatStructs)variables["stf"]).Items[0]["isoCenter"] = Mat.Row(0, 0, 9);
        using (var file = File.Create(scratch["moved.mat"]))
        {
            MatFile.Write(file, variables);
        }

        var moved = new CaseReader().LoadPlan([scratch["tank.mat"]], scratch["moved.mat"]);
        Assert.Equal(new(0, 0, 9), moved.Case.Origin!.Fields[0].Isocentre);
    }

    // Release a81422e wrote these for the same tank and protocol, with another depth dose and no isocentres.
    [Fact]
    public void What_an_earlier_release_stored_still_opens()
    {
        var stored = TempFolder.Stored("tank-1/weights.csv");
        var weights = PlanFile.LoadWeights(stored);
        var read = Reader(Tanks.Protocol).LoadPlan([scratch["tank.mat"]], TempFolder.Stored("tank-1/weights.mat"));
        Assert.Equal(weights.Where(weight => weight > 0).Order(), read.Weights.Where(weight => weight > 0).Order());
        Assert.InRange(read.Statistics("Target").Mean, 55, 60);
        Succeeds("evaluate", TempFolder.Stored("tank-1/case.mat"), stored, "--out", scratch["out"]);
        var then = SummaryFile.Load(TempFolder.Stored("tank-1/summary.json"))["objective"].GetDouble();
        Near.Equal(then, SummaryFile.Load(scratch["out/summary.json"])["objective"].GetDouble());
    }

    private CaseReader Reader(string protocol) =>
        new() { Objectives = scratch.Write(Path.GetRandomFileName(), protocol) };

    private Plan OnTheMatrix(string[] rows) =>
        new CaseReader().LoadPlan([scratch["case.mat"]], scratch.Write("rows.csv", string.Join('\n', rows)));
}
