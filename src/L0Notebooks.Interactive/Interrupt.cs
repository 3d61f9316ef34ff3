using System.Collections;
using System.Reflection;
using System.Runtime.InteropServices;

namespace L0Notebooks.Interactive;

/// <summary>
/// Jupyter's interrupt button sends SIGINT, on which the kernel would shut down and lose every variable. While this
/// lives it is the signal's only handler.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    // The runtime calls every handler of a signal and has no public way to suspend one.
    // Without this field the kernel's stays.
    private static readonly IDictionary? HandlersBySignal = typeof(PosixSignalRegistration)
        .GetField("s_registrations", BindingFlags.NonPublic | BindingFlags.Static)?.GetValue(null) as IDictionary;

    // The system's own number for the signal: CTRL_C_EVENT or SIGINT.
    private static readonly int SignalNumber = OperatingSystem.IsWindows() ? 0 : 2;

    private readonly PosixSignalRegistration registration;
    private readonly IList? handlers;
    private readonly object[] suspended;

    public Interrupt(Action onSignal)
    {
        registration = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
        {
            signal.Cancel = true;
            onSignal();
        });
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
}
