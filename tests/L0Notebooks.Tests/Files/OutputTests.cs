using L0Notebooks.Files;
using L0Notebooks.Proton;

namespace L0Notebooks.Tests.Files;

public sealed class OutputTests : IDisposable
{
    private readonly TempFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_plan_comes_back_exactly_from_both_of_its_files()
    {
        var result = MatRad.Load(TempFolder.Stored("workspace.mat")).Plan();
        result.Save(scratch["out"]);
        Assert.Equal(result.Plan.Weights, PlanFile.LoadWeights(scratch["out/weights.csv"]));
        var variables = Input.Read(scratch["out/weights.mat"], stream => MatFile.Read(stream));
        var column = Assert.IsType<MatNumbers>(variables["w"]);
        Assert.Equal([3, 1, .. result.Plan.Weights], [.. column.Shape, .. column.Real]);
        Assert.Equal(result.Plan.Objective, SummaryFile.Load(scratch["out/summary.json"])["objective"].GetDouble());
    }

    [Fact]
    public void A_front_is_saved_with_the_variables_that_it_uses_and_its_names_as_text()
    {
        var front = Descent.Examples.TwoBowls.Front(points: 3);
        front.Save(scratch["front.csv"], ["=cost", "risk, total"]);
        var lines = File.ReadAllLines(scratch["front.csv"]);
        Assert.Equal(
            "point,piece,size,'=cost,\"risk, total\",multiplier =cost,\"multiplier risk, total\",gap,exact,x1",
            lines[0]);
        Assert.Matches("^1,1,0,1,4,1,0,[^,]+,true,0$", lines[1]);
        var lastColumn = lines.Skip(1).Select(line => line.Split(',')[^1]);
        Assert.Equal(
            front.Points.Select(point => point.X[1]),
            lastColumn.Select(cell => double.Parse(cell, System.Globalization.CultureInfo.InvariantCulture)));
        Assert.Throws<ArgumentException>(() => front.Save(scratch["front.csv"], ["size", "risk"]));
        Assert.Throws<ArgumentException>(() => front.Save(scratch["front.csv"], variables: ["x"]));
        Assert.Equal(lines, File.ReadAllLines(scratch["front.csv"]));
    }

    [Fact]
    public void A_model_comes_back_exactly()
    {
        var model = DataFile.Load(TempFolder.Stored("table.xlsx"), "y").Regression.Path(2).Last();
        model.Save(scratch["deep/model.json"]);
        Assert.Equal(model, ModelFile.Load(scratch["deep/model.json"]));
    }

    [Fact]
    public void Files_of_format_1_open()
    {
        var model = ModelFile.Load(TempFolder.Stored("model-1.json"));
        Assert.Equal(["kind=b", "kind=c"], model.Coefficients.Select(c => c.Name));
        Near.Equal(1234.5, DataFile.Predict(model, TempFolder.Stored("table.xlsx"))[1]);

        var plan = SummaryFile.Load(TempFolder.Stored("plan-summary-1.json"));
        Assert.Equal(("plan", true, 2), (plan.Kind, plan.IsFinished, plan["spots"].GetInt32()));
        Assert.Equal("spots", plan["settings"].GetProperty("minimise").GetString());

        var fit = SummaryFile.Load(TempFolder.Stored("fit-summary-1.json"));
        Assert.Equal(("fit", 1, 4), (fit.Kind, fit.FormatVersion, fit["rows"].GetInt32()));

        var protonCase = MatRad.Load(TempFolder.Stored("workspace.mat"));
        var weights = PlanFile.LoadWeights(TempFolder.Stored("weights-1.csv"));
        Near.Equal(plan["objective"].GetDouble(), new Plan(protonCase, weights).Objective);
    }

    [Fact]
    public void A_file_from_a_later_release_is_refused()
    {
        var path = scratch.Write("m.json", """{ "formatVersion": 2, "novelty": 1 }""");
        Assert.Contains("format version is 2", Assert.Throws<InputException>(() => ModelFile.Load(path)).Cause);
    }

    [Fact]
    public void A_write_that_fails_leaves_what_was_there()
    {
        scratch.Write("first.txt", "old");
        Directory.CreateDirectory(scratch["second.txt"]);
        OutputFile[] files = [OutputFile.Text("first.txt", "new"), OutputFile.Text("second.txt", "new")];
        Assert.Throws<IOException>(() => Output.Write(scratch[""], files));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch[""]))));
    }
}
