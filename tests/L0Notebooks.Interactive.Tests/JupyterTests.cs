using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using L0Notebooks.Plots;
using L0Notebooks.Tests;
using PuppeteerSharp;

namespace L0Notebooks.Interactive.Tests;

/// <summary>The notebook tool's "open", with a real Jupyter server, kernel and browser.</summary>
public class JupyterTests
{
    // In milliseconds, and only so that a failure does not hang.
    private const int Patience = 300_000;

    private const string FirstCell = ".input_prompt, .jp-InputPrompt";

    private static readonly string[] Cells =
    [
        TestKernel.Setup,
        "var problem = new L0Problem(Objective.Of((x, y) => x + y * y));\nCharts.Contours(problem, title: \"In C#\")",
        "#!fsharp\nCharts.Graph(L0Problem(Objective.Of(fun (x: Term) -> 2.0 * x * x)), title = \"In F#\")",
        "var end = problem.Descend([-1, 1], 1e-6).UntilStationary(maxSteps: int.MaxValue);",
        "end",
    ];

    private static string Tool => Directory
        .GetFiles(Path.Combine(TestKernel.Notebooks, "tool", "bin"), "*.NotebookTool.dll", SearchOption.AllDirectories)
        .MaxBy(File.GetLastWriteTimeUtc)!;

    [Fact]
    public async Task Without_Jupyter_it_says_what_to_install()
    {
        using var empty = new TempFolder();
        using var tool = new Launched([Tool, "open"], folder: null, ("PATH", empty[""]));
        var (code, text) = await tool.Finished();
        Assert.Equal(1, code);
        Assert.Contains("pip install jupyterlab", text, StringComparison.Ordinal);
    }

    [JupyterFact]
    public async Task A_notebook_opens_draws_in_both_languages_and_survives_the_interrupt_button()
    {
        // The kernel is a local tool, so the notebook must lie in the checkout.
        var folder = Path.Combine(Shared.Checkout, "artifacts");
        File.WriteAllText(Path.Combine(folder, "trial.ipynb"), Notebook());
        using var home = new TempFolder();
        var port = FreePort();
        var token = $"{Guid.NewGuid():N}";
        string[] served = ["--ip=127.0.0.1", $"--port={port}", $"--notebook-dir={folder}"];
        using var tool = new Launched(
            [Tool, "open", "--no-browser", "--allow-root", .. served],
            folder: null,
            ("JUPYTER_TOKEN", token),
            ("JUPYTER_DATA_DIR", home["data"]),
            ("JUPYTER_CONFIG_DIR", home["config"]));
        await UntilListening(tool, port);

        // Puppeteer joins the arguments with spaces.
        var flags = Array.ConvertAll(Chromium.Flags, flag => $"\"{flag}\"");
        var options = new LaunchOptions { ExecutablePath = Chromium.Program, Args = flags, ProtocolTimeout = Patience };
        await using var browser = await Puppeteer.LaunchAsync(options);
        var page = await browser.NewPageAsync();
        page.DefaultTimeout = Patience;
        await page.SetViewportAsync(new() { Width = 1200, Height = 2000 });
        var route = Has("lab") ? "lab/tree" : "notebooks";
        await page.GoToAsync($"http://127.0.0.1:{port}/{route}/trial.ipynb?token={token}");
        await UntilKernelIsReady(page);

        // JupyterLab replaces its cells as it lays them out, and a locator tries again.
        await page.Locator(FirstCell).ClickAsync();
        await RunCells(page, count: 4);
        await Shows(page, ".l0-chart .gtitle", "In C#");
        await Shows(page, ".l0-chart .gtitle", "In F#");
        await Shows(page, "body", "Descending, ");

        await page.Keyboard.TypeAsync("ii");
        await Shows(page, "body", "is the best so far");
        await RunCells(page, count: 1);
        await Shows(page, "td", "interrupted");
        await page.ScreenshotAsync(Path.Combine(folder, "trial.png"));
    }

    private static bool Has(string frontEnd) => Environment.GetEnvironmentVariable("PATH")!
        .Split(Path.PathSeparator)
        .Any(folder => File.Exists(Path.Combine(folder, $"jupyter-{frontEnd}")));

    private static string Notebook() => JsonSerializer.Serialize(new
    {
        nbformat = 4,
        nbformat_minor = 4,
        metadata = new { kernelspec = new { name = ".net-csharp", display_name = ".NET (C#)" } },
        cells = Cells.Select(source => new
        {
            cell_type = "code",
            execution_count = (int?)null,
            metadata = new { },
            outputs = Array.Empty<object>(),
            source,
        }),
    });

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static async Task UntilListening(Launched tool, int port)
    {
        using var patience = new CancellationTokenSource(Patience);
        while (!tool.HasExited)
        {
            try
            {
                using var client = new TcpClient();
                await client.ConnectAsync(IPAddress.Loopback, port, patience.Token);
                return;
            }
            catch (SocketException)
            {
                await Task.Delay(TimeSpan.FromSeconds(0.25), patience.Token);
            }
        }

        Assert.Fail((await tool.Finished()).Text);
    }

    // JupyterLab's own icon shows idle before there is a kernel, so its status bar is read.
    private static Task UntilKernelIsReady(IPage page) => Has("lab")
        ? Shows(page, "#jp-main-statusbar", "| Idle")
        : page.WaitForSelectorAsync(".kernel_idle_icon");

    private static async Task RunCells(IPage page, int count)
    {
        await page.Keyboard.DownAsync("Shift");
        for (var i = 0; i < count; i++)
        {
            await page.Keyboard.PressAsync("Enter");
        }

        await page.Keyboard.UpAsync("Shift");
    }

    private static Task<IJSHandle> Shows(IPage page, string selector, string text) => page.WaitForFunctionAsync(
        "(selector, text) => [...document.querySelectorAll(selector)].some(part => part.textContent.includes(text))",
        new WaitForFunctionOptions { PollingInterval = 200 },
        selector,
        text);

    private sealed class JupyterFactAttribute : FactAttribute
    {
        public JupyterFactAttribute() => Skip = Chromium.Program is not null && (Has("lab") || Has("notebook"))
            ? null
            : "This needs Chromium, and JupyterLab or Jupyter Notebook.";
    }
}
