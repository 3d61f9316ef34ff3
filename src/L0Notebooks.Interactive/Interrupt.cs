using System.Collections;
using System.Reflection;
using System.Runtime.InteropServices;
using Microsoft.DotNet.Interactive;

namespace L0Notebooks.Interactive;

/// <summary>
/// Whether the user has asked a cell to stop. VS Code cancels the cell. Jupyter sends SIGINT, on which the kernel would
/// shut down and lose every variable, so while this lives it is the signal's only handler.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    // The runtime calls every handler of a signal and has no public way to suspend one.
    // Without this field the kernel's stays.
    private static readonly IDictionary? HandlersBySignal = typeof(PosixSignalRegistration)
        .GetField("s_registrations", BindingFlags.NonPublic | BindingFlags.Static)?.GetValue(null) as IDictionary;

    // The system's own number for the signal: CTRL_C_EVENT or SIGINT.
    private static readonly int SignalNumber = OperatingSystem.IsWindows() ? 0 : 2;

    private readonly CancellationToken cancelled;
    private readonly PosixSignalRegistration registration;
    private readonly IList? handlers;
    private readonly object[] suspended;
    private volatile bool signalled;

    public Interrupt(KernelInvocationContext cell)
    {
        cancelled = cell.CancellationToken;
        registration = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        lock (HandlersBySignal ?? new object())
        {
            handlers = HandlersBySignal?[SignalNumber] as IList;

            // The last is the one just registered.
            suspended = handlers is null ? [] : [.. handlers.Cast<object>().SkipLast(1)];
            foreach (var handler in suspended)
            {
                handlers!.Remove(handler);
            }
        }
    }

    public bool IsRequested => signalled || cancelled.IsCancellationRequested;

    public void Dispose()
    {
        lock (HandlersBySignal ?? new object())
        {
            foreach (var handler in suspended)
            {
                handlers!.Add(handler);
            }
        }

        registration.Dispose();
    }

    private void OnSignal(PosixSignalContext signal)
    {
        signalled = true;
        signal.Cancel = true;
    }
}
