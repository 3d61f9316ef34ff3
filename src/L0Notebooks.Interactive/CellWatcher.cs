using System.Diagnostics;
using System.Runtime.CompilerServices;
using L0Notebooks.Plots;
using Microsoft.DotNet.Interactive;
using Microsoft.DotNet.Interactive.Commands;

namespace L0Notebooks.Interactive;

/// <summary>Shows the progress of the library's long calls in one cell, and hands the interrupt on to them.</summary>
internal sealed class CellWatcher : Watcher, IDisposable
{
    /// <summary>The name under which <see cref="LiveProgress"/> is a job. It has a line of its own.</summary>
    public const string LiveJob = "Live";

    private const string Stopping =
        "Interrupting… Only the library's calls heed that; to stop other code, restart the kernel.";

    private const string Stopped =
        "Interrupted. Any result of this cell is the best so far, and is not finished.";

    // A quick cell shows nothing.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1), Pause = TimeSpan.FromSeconds(0.5);

    private static readonly ConditionalWeakTable<Kernel, object> Installed = [];

    private readonly KernelInvocationContext cell;
    private readonly CancellationTokenSource stop;
    private readonly Interrupt interrupt;
    private readonly InterruptEvent interruptOnWindows;
    private readonly Timer timer;
    private readonly long began = Stopwatch.GetTimestamp();

    // The jobs under way, the outermost first. The lock on them also guards what follows.
    private readonly List<WatchedJob> jobs = [];
    private Action<object>? update;
    private bool isOver, hasStoppedAJob;

    private CellWatcher(KernelInvocationContext cell)
    {
        this.cell = cell;

        // VS Code cancels the cell's token instead of sending a signal.
        stop = CancellationTokenSource.CreateLinkedTokenSource(cell.CancellationToken);
        Stop = stop.Token;
        interrupt = new(Cancel);
        interruptOnWindows = new(InterruptEvent.Inherited, Cancel);
        timer = new(_ => ShowProgress(), state: null, Patience, Pause);
    }

    public override CancellationToken Stop { get; }

    /// <summary>Has each later cell of a kernel watched.</summary>
    public static void Install(Kernel kernel)
    {
        if (Installed.TryAdd(kernel, kernel))
        {
            kernel.AddMiddleware(Watch);
        }
    }

    public void Dispose()
    {
        timer.Dispose();
        interrupt.Dispose();
        interruptOnWindows.Dispose();
        lock (jobs)
        {
            isOver = true;
            Show(hasStoppedAJob ? Stopped : "");
            stop.Dispose();
        }
    }

    protected override void Begin(WatchedJob job)
    {
        lock (jobs)
        {
            jobs.Add(job);
        }
    }

    protected override void Finish(WatchedJob job)
    {
        lock (jobs)
        {
            jobs.Remove(job);
            hasStoppedAJob |= Stop.IsCancellationRequested;
        }
    }

    private static async Task Watch(
        KernelCommand command, KernelInvocationContext cell, KernelPipelineContinuation next)
    {
        // Code that a cell submits is part of that cell.
        using var watcher = command is SubmitCode && Current is not CellWatcher { isOver: false }
            ? new CellWatcher(cell)
            : null;
        Current = watcher ?? Current;
        await next(command, cell);
    }

    private void Cancel()
    {
        lock (jobs)
        {
            if (!isOver)
            {
                stop.Cancel();
            }
        }
    }

    private void ShowProgress()
    {
        lock (jobs)
        {
            if (!isOver)
            {
                Show(Stop.IsCancellationRequested ? Stopping : Progress());
            }
        }
    }

    private string Progress()
    {
        if (jobs is not [{ Name: not LiveJob } job, ..])
        {
            return "";
        }

        var seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        var latest = job.Latest is { } describe ? $" {FormattableString.Invariant(describe())}" : "";
        return FormattableString.Invariant($"{job.Name}, {seconds:F0} s…{latest}");
    }

    private void Show(string text)
    {
        if (update is not null)
        {
            update(Html.Text(text));
        }
        else if (text.Length > 0)
        {
            update = cell.Display(Html.Text(text), "text/html").Update;
        }
    }
}
