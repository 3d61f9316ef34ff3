using L0Notebooks.Tests;
using Microsoft.DotNet.Interactive;
using Microsoft.DotNet.Interactive.Commands;
using Microsoft.DotNet.Interactive.CSharp;
using Microsoft.DotNet.Interactive.Events;

// Kernels share the process's formatters and its current folder.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace L0Notebooks.Interactive.Tests;

/// <summary>A C# kernel in this process, started in the notebooks' folder.</summary>
public sealed class TestKernel : IDisposable
{
    internal const string Setup = "#!import ../artifacts/notebook/setup.dib";

    public TestKernel()
    {
        Directory.SetCurrentDirectory(Notebooks);
        Kernel = new CompositeKernel { new CSharpKernel().UseKernelHelpers().UseImportMagicCommand() };
        Kernel.DefaultKernelName = "csharp";
    }

    internal static string Notebooks => Path.Combine(Shared.Checkout, "notebooks");

    internal CompositeKernel Kernel { get; }

    public void Dispose() => Kernel.Dispose();

    /// <summary>What a cell displays, updates included. A failed cell fails the test.</summary>
    internal async Task<string> Run(string cell)
    {
        // A cell's own result leaves out the events of what it imports.
        var events = new List<KernelEvent>();
        using (Kernel.KernelEvents.Subscribe(events.Add))
        {
            await Kernel.SendAsync(new SubmitCode(cell));
        }

        var failures = events.OfType<CommandFailed>().Select(failed => failed.Message);
        var errors = events.OfType<ErrorProduced>().Select(error => error.Message);
        Assert.All(failures.Concat(errors), failure => Assert.Fail($"{cell}\n{failure}"));
        var values = events.OfType<DisplayEvent>().SelectMany(shown => shown.FormattedValues);
        return string.Concat(values.Select(value => value.Value));
    }
}
