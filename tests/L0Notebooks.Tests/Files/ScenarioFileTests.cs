using L0Notebooks.Files;
using L0Notebooks.Proton;
using static L0Notebooks.Tests.Files.Workspace;

namespace L0Notebooks.Tests.Files;

public sealed class ScenarioFileTests : IDisposable
{
    private const string Goals = """
        "structures": [{ "name": "T", "kind": "target", "voxels": [0, 1], "goals": [
          { "type": "SquaredDeviation", "dose": 2 },
          { "type": "MeanDose", "dose": 2, "robustness": "vwwc_inv" },
          { "type": "MinMaxDose", "max": 9 }]
        """;

    private readonly TempFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_name_of_the_worst_case_model_gives_the_errors_and_their_densities()
    {
        var workspace = WithCells([1, 7, 3], 0, 1, 2, 3, 4, 5, 6, 7, 14);
        workspace.Pln["multScen"] = Struct(("model", Text("wcScen")), ("shiftSD", Numbers(1, 2, 4)));
        workspace.Goal["robustness"] = Text("STOCH");
        var read = workspace.Read();
        Assert.Equal(["x -1 mm", "x +1 mm", "y -2 mm"], read.Scenarios.Take(3).Select(scenario => scenario.Name));
        Assert.Equal("range +3.5% +1 mm", read.Scenarios[^1].Name);
        var peak = 1 / (Math.Pow(2 * Math.PI, 2.5) * 8 * 0.035);
        var shifted = Enumerable.Repeat(peak * Math.Exp(-0.5), 6);
        Near.Equal([peak, .. shifted, peak / Math.E, peak / Math.E], read.Probabilities!);
        Assert.Empty(read.Warnings);
    }

    [Fact]
    public void A_saved_model_gives_its_own_and_other_phases_are_left_out()
    {
        var workspace = WithCells([2, 2], 0, 1, 2, 3);
        double[] columns = [1, 1, 2, 2, 0, 1.5, 0, 1.5, .. new double[12], 0, -0.02, 0, -0.02];
        var errors = new MatNumbers([4, 6], columns);
        workspace.Pln["multScen"] = Struct(("scenProb", Numbers(0.4, 0.1, 0.4, 0.1)), ("scenForProb", errors));
        var read = workspace.Read();
        Assert.Equal("x +1.5 mm, range -2%", Assert.Single(read.Scenarios).Name);
        Assert.Equal([0.4, 0.1], read.Probabilities!);
        Assert.Contains("2 CT phases", Assert.Single(read.Warnings));

        workspace.Options["scen4D"] = Text("all");
        Fails.With<InvalidDataException>("all 2 CT phases", () => workspace.Read());
    }

    [Fact]
    public void A_matrix_of_zeros_is_named_and_the_others_keep_their_probabilities()
    {
        var workspace = WithCells([1, 3], 0, 2);
        var nominal = workspace.Read().DoseMatrix;
        var zero = L0Notebooks.Numerics.SparseMap.OfTriplets(nominal.Rows, nominal.Columns, [], [], []);
        ((MatCells)workspace.Dij["physicalDose"]).Items[1] = new MatSparse(zero);
        workspace.Pln["multScen"] = Struct(("scenProb", Numbers(0.5, 0.4, 0.1)));
        Assert.Equal([0.5, 0.1], workspace.Read().Probabilities!);
        Assert.Contains("physicalDose{2} is all zero", Assert.Single(workspace.Read().Warnings));

        workspace.Pln["multScen"] = Struct(("scenProb", Numbers(0.2, 0.2, 0.2, 0.2, 0.2)));
        Assert.Null(workspace.Read().Probabilities);
    }

    [Fact]
    public void Robustness_is_honoured_set_aside_replaced_or_refused_by_name()
    {
        var workspace = WithCells([1, 2], 0, 1);
        workspace.Goal["robustness"] = Text("VWWC_INV");
        Assert.Equal(Robustness.VwwcInv, Assert.Single(workspace.Read().RobustGoals).Robustness);
        var nominal = workspace.Read(nominal: true);
        Assert.Empty(nominal.RobustGoals);
        Assert.Single(nominal.Scenarios);

        workspace.Goal["robustness"] = Text("PROB");
        Fails.With<InvalidDataException>("robustness 'PROB'", () => workspace.Read());
        var replaced = MatRad.Case(workspace.All, new() { Robustness = Robustness.Owc });
        Assert.Contains(replaced.RobustGoals, goal => goal.Robustness == Robustness.Owc);
    }

    [Fact]
    public void The_ct_is_read_and_one_that_does_not_fit_costs_a_warning()
    {
        var workspace = new Workspace();
        var grid = Grids.Read(new("dij", workspace.All["dij"])).Ct;
        double[] values = [.. Enumerable.Range(0, (int)grid.Count).Select(i => (double)i)];
        var cube = new MatNumbers([grid.Y.Count, grid.X.Count, grid.Z.Count], values);
        workspace.All["ct"] = Struct(("cubeHU", new MatCells([1, 1], [cube])));
        Assert.Equal(new CtImage(grid, values), workspace.Read().Ct);

        workspace.All["ct"] = Struct(("cubeHU", Numbers(1, 2, 3)));
        Assert.Contains("ct.cubeHU", Assert.Single(workspace.Read().Warnings));
    }

    [Fact]
    public void Json_lists_matrices_beside_itself_with_robustness_and_allowances()
    {
        Matrix("low.mtx", 0.5);
        var json = scratch.Write("case.json", $$"""
            { "robustness": "STOCH", "probabilities": [3, 2, 1], "scenarios": [{ "name": "low", "matrix": "low.mtx" }],
              {{Goals}},
              "allowances": [{ "figure": "d98", "fall": 0.5 }, { "figure": "Mean", "fall": 1, "rise": 2 }] }] }
            """);
        var read = CaseFile.Load(Matrix("dose.mtx", 1), [Matrix("high.mtx", 2)], json);
        Assert.Equal(["high", "low"], read.Scenarios.Select(scenario => scenario.Name));
        Assert.Equal(["dose.mtx", "high.mtx", "low.mtx", "case.json"], read.Sources.Select(source => source.Name));
        var target = read.Structure("T");
        Assert.Equal([Robustness.Stoch, Robustness.VwwcInv, Robustness.Cowc], target.Goals.Select(g => g.Robustness));
        Assert.Equal(new(DoseFigure.D(98), DoseDirection.Fall, 0.5), target.Allowances[0]);
        Assert.Equal(3, target.Allowances.Count);
        Near.Equal(3 * 1 + 2 * 0 + 1 * 2.25 + 0, new Plan(read, [1, 1]).Objective);
    }

    [Theory]
    [InlineData("\"robustness\": \"PROB\",", "", "'PROB', which is not supported")]
    [InlineData("\"robustness\": \"COWC\",", "", "needs scenarios")]
    [InlineData("\"probabilities\": [1],", "", "has no scenarios")]
    [InlineData("\"scenarios\": [{ \"matrix\": \"gone.npz\" }],", "", "gone.npz")]
    [InlineData("", "{ \"figure\": \"V20\", \"rise\": 1 }", "'V20'")]
    [InlineData("", "{ \"figure\": \"D2\" }", "needs \"fall\" or \"rise\"")]
    [InlineData("", "{ \"figure\": \"D2\", \"rise\": -1 }", "must not be negative")]
    public void A_wrong_key_is_named(string top, string allowance, string cause)
    {
        var json = scratch.Write("case.json", $$"""{ {{top}} {{Goals}}, "allowances": [{{allowance}}] }] }""");
        Fails.With<InputException>(cause, () => CaseFile.Load(Matrix("dose.mtx", 1), json));
    }

    [Fact]
    public void A_machine_may_start_from_a_preset()
    {
        var path = scratch.Write("m.json", """{ "preset": "Shen2017", "currentNanoamps": 1, "scanSpeedX": 7 }""");
        Assert.Equal(Machine.Shen2017 with { CurrentNanoamps = 1, ScanSpeedX = 7 }, CaseFile.LoadMachine(path));
    }

    [Fact]
    public void Weights_are_read_from_a_bare_column_a_vector_and_a_mat_file()
    {
        string[] paths =
        [
            scratch.Write("a.txt", "1\n2\n0\n3\n"),
            scratch.Write("b.csv", "w\n1\n2\n0\n3\n"),
            scratch.Write("c.mtx", "%%MatrixMarket matrix array real general\n4 1\n1\n2\n0\n3\n"),
            scratch["weights.mat"],
        ];
        new Plan(Proton.Cases.Identity(4), [1, 2, 0, 3]).Save(scratch[""]);
        Assert.All(paths, path => Assert.Equal([1, 2, 0, 3], PlanFile.LoadWeights(path)));
        Fails.With<InputException>("resultGUI.w", () => PlanFile.LoadWeights(TempFolder.Stored("workspace.mat")));
    }

    private static Workspace WithCells(int[] shape, params int[] filled)
    {
        var workspace = new Workspace();
        var places = Enumerable.Range(0, shape.Aggregate((count, side) => count * side));
        var dose = workspace.Dose;
        MatValue[] cells = [.. places.Select(i => filled.Contains(i) ? dose : MatValue.Empty)];
        workspace.Dij["physicalDose"] = new MatCells(shape, cells);
        return workspace;
    }

    private string Matrix(string name, double factor) => scratch.Write(name, FormattableString.Invariant(
        $"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 {factor}\n2 2 {factor}\n"));
}
