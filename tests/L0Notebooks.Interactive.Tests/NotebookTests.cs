using System.Text.Json.Nodes;
using L0Notebooks.Tests;

namespace L0Notebooks.Interactive.Tests;

public class NotebookTests
{
    private const string RunsLong = "L0_LONG_NOTEBOOKS";

    // Together these compute for minutes.
    private static readonly string[] LongOnes = ["05", "06", "08", "09", "11", "13"];

    private static IEnumerable<string> Files =>
        Directory.GetFiles(TestKernel.Notebooks, "*.ipynb").Select(path => Path.GetFileName(path));

    public static TheoryData<string> Names => [.. Files];

    // The F# kernel comes only as a program, so its notebook is run through Jupyter, by .ci/notebooks.
    public static TheoryData<string> Quick => [.. Files.Where(name => !name.Contains("fsharp") && !IsLong(name))];

    public static TheoryData<string> Slow => [.. Files.Where(IsLong)];

    [LongTheory]
    [MemberData(nameof(Slow))]
    public Task A_long_notebook_runs(string name) => Every_cell_runs_and_each_chart_has_a_saved_image(name);

    [Theory]
    [MemberData(nameof(Quick))]
    public async Task Every_cell_runs_and_each_chart_has_a_saved_image(string name)
    {
        using var kernel = new TestKernel();
        foreach (var cell in CodeCells(name))
        {
            var shown = await kernel.Run(string.Concat(cell["source"]!.AsArray().Select(line => (string?)line)));
            var images = cell["outputs"]!.AsArray().Count(output => output!["data"]?["image/png"] is not null);
            var charts = shown.Split("class=\"l0-chart\"").Length - 1;
            Assert.True(
                charts == images,
                $"Refresh {name}: the images of cell {cell["execution_count"]} do not match its charts.");
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void It_is_saved_small_with_all_its_outputs_and_no_script_or_local_path(string name)
    {
        var path = Path.Combine(TestKernel.Notebooks, name);
        Assert.InRange(new FileInfo(path).Length, 1, 2_000_000);
        Assert.All(CodeCells(name).Index(), cell => Assert.Equal(cell.Index + 1, (int?)cell.Item["execution_count"]));
        var saved = File.ReadAllText(path);
        string[] forbidden = ["<script", "\"output_type\": \"error\"", Shared.Checkout + "/"];
        Assert.All(forbidden, text => Assert.DoesNotContain(text, saved, StringComparison.Ordinal));
    }

    private static bool IsLong(string name) => LongOnes.Contains(name[..2]);

    private static JsonNode[] CodeCells(string name)
    {
        var notebook = JsonNode.Parse(File.ReadAllText(Path.Combine(TestKernel.Notebooks, name)))!;
        var cells = notebook["cells"]!.AsArray().OfType<JsonNode>();
        return [.. cells.Where(cell => (string?)cell["cell_type"] == "code")];
    }

    private sealed class LongTheoryAttribute : TheoryAttribute
    {
        public LongTheoryAttribute() => Skip = Environment.GetEnvironmentVariable(RunsLong) is "1"
            ? null
            : $"These take minutes. Set {RunsLong}=1 to run them, as .ci/run does.";
    }
}
