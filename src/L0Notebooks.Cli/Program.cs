using System.Runtime.InteropServices;
using L0Notebooks.Cli;

ThreadStart? warmUp = args switch
{
    _ when args.Contains("--help") => null,
    ["fit", ..] => FitCommand.WarmUp,
    ["plan", ..] => PlanCommand.WarmUp,
    _ => null,
};
if (warmUp is not null && Environment.ProcessorCount > 1)
{
    new Thread(warmUp) { IsBackground = true }.Start();
}

// The first signal asks for the best result so far; a second one ends the process.
using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return App.Run(args, new Host(Console.Out, Console.Error, !Console.IsErrorRedirected, stop.Token));

void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
    if (!signal.Cancel && !Console.IsErrorRedirected)
    {
        // The progress bar has hidden the cursor.
        Console.Error.Write("\e[?25h");
    }
}
