using System.IO.Compression;
using L0Notebooks.Plots;
using Microsoft.DotNet.Interactive.Commands;
using Microsoft.DotNet.Interactive.Events;
using Microsoft.DotNet.Interactive.Formatting;

namespace L0Notebooks.Interactive.Tests;

public class DisplayTests(TestKernel kernel) : IClassFixture<TestKernel>
{
    private const string Values = """
        var problem = new L0Problem(Objective.Of((x, y) => x * x + y * y));
        var pair = new MultiobjectiveProblem([problem.F, Objective.Of((x, y) => Term.Square(x - 3) + y * y)]);
        var run = problem.Descend([8, 0], 0.25);
        var columns = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Random(6, 2, 1);
        var sparse = new Vec(Enumerable.Range(0, 30).Select(j => j == 25 ? 2.5 : 0));
        """;

    // Only so that a broken interrupt fails instead of hanging.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    [Theory]
    [InlineData("run", "may be endless")]
    [InlineData("run.Take(2)", "(4, 0)</td>")]
    [InlineData("run.Take(101).ToList()", "The first 100 of 101.")]
    [InlineData("run.ElementAt(1)", ">17</td>")]
    [InlineData("run.UntilStationary()", ">at a stationary point</td>")]
    [InlineData("pair.DescendWeighted([1, 0], [1, 1]).UntilStationary()", ">weakly Pareto optimal</td>")]
    [InlineData("problem.Search([8, 0])", "(0, 0)</td>")]
    [InlineData("new SparseProblem(Objective.Of(x => x)).Search(1).Last()", ">diverged</td>")]
    [InlineData("new SparseProblem(Objective.Of((x, y) => x * y)).Prove(2)", ">not convex</td>")]
    [InlineData("sparse", ">25</td><td style=\"text-align:right\">2.5</td>")]
    [InlineData("new L0Problem(Objective.Of(30, x => x[0])).At(sparse)", "1 of 30 in use</div><table>")]
    [InlineData("new[] { new SearchState(sparse, 0, 1, 0, 0) }", "[25] = 2.5")]
    [InlineData("new L0Problem(Objective.Of(1, x => x[0], _ => [-1])).Descend([1]).UntilStationary()", "is wrong")]
    [InlineData("new Regression(columns, [1, 2, 4, 3, 0, 1]).Fit(new FitSettings(2))", "l0-chart")]
    [InlineData("problem", "y&#183;y</td>")]
    [InlineData("L0.Subdifferential([0, 1])", "ℝ &#215; {0}</td>")]
    [InlineData("pair.SweepWeights(2).ToFront()", "l0-chart")]
    [InlineData("pair.Search([1, 1]).Last()", ">exact</td>")]
    [InlineData("pair.Front(5).Pieces", ">support</th>")]
    [InlineData("new SparseMultiobjectiveProblem(pair.Objectives).FrontBySize(3)", "l0-chart")]
    [InlineData("Charts.Convergence(run).WithSize(Width: 321)", "\"width\":321")]
    [InlineData("run.Live().ElementAt(2)", "3 in all; the latest is k = 2")]
    [InlineData("new[] { \"<b>\" }.Live().Count()", "the latest is &lt;b&gt;")]
    public async Task A_value_that_ends_a_cell_is_shown(string cell, string expected)
    {
        await kernel.Run($"{TestKernel.Setup}\n{Values}");
        Assert.Contains(expected, await kernel.Run(cell), StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_set_up_carries_all_of_plotly_in_under_2_MB()
    {
        var shown = await kernel.Run(TestKernel.Setup);
        var packed = Convert.FromBase64String(shown.Split('\'')[1]);
        using var unpacked = new StreamReader(new GZipStream(new MemoryStream(packed), CompressionMode.Decompress));
        Assert.Equal(PlotlyScript.Source, await unpacked.ReadToEndAsync());
        Assert.InRange(shown.Length, 1, 1_600_000);
    }

    [Fact]
    public void A_variable_summary_starts_no_solve()
    {
        Notebook.Setup();
        var run = Enumerable.Range(0, 1).Select<int, Iterate>(_ => throw new InvalidOperationException());
        Assert.Equal("a sequence of Iterate", run.ToDisplayString(PlainTextSummaryFormatter.MimeType));
    }

    [Theory]
    [InlineData("slow.Live()", "so far; the latest is k = ")]
    [InlineData("slow", "Descending, ")]
    public async Task An_endless_solve_shows_progress_and_an_interrupt_keeps_its_best(string run, string progress)
    {
        using var own = new TestKernel();
        var progressed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await own.Run($$"""
            {{TestKernel.Setup}}
            var slow = new L0Problem(Objective.Of(x => x)).Descend([-1], 1e-6);
            var ended = new System.Threading.Tasks.TaskCompletionSource<Solution>();
            """);
        using var onProgress = own.Kernel.KernelEvents.Subscribe(happened =>
        {
            if (happened is DisplayEvent shown && shown.FormattedValues.Any(value => value.Value.Contains(progress)))
            {
                progressed.TrySetResult();
            }
        });
        var endless = new SubmitCode($"ended.SetResult({run}.UntilStationary(maxSteps: int.MaxValue));");
        var running = Task.Run(() => own.Kernel.SendAsync(endless));
        await progressed.Task.WaitAsync(Patience);
        await own.Kernel.SendAsync(new Cancel());
        await running.WaitAsync(Patience);
        Assert.Contains("interrupted", await own.Run("await ended.Task").WaitAsync(Patience), StringComparison.Ordinal);
    }
}
