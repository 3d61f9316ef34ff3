using System.Globalization;

namespace L0Notebooks.Interactive;

/// <summary>On Windows, Jupyter's interrupt sends no signal. It sets an event that the kernel inherits.</summary>
internal sealed class InterruptEvent : IDisposable
{
    private const string Variable = "JPY_INTERRUPT_EVENT";

    private readonly RegisteredWaitHandle? waiting;

    /// <summary>Calls back each time that the event is set from now on. With no event it does nothing.</summary>
    public InterruptEvent(WaitHandle? pressed, Action onPress)
    {
        // The event stays set until it is waited for, and a press between two cells must not stop the next.
        pressed?.WaitOne(TimeSpan.Zero);
        waiting = pressed is null ? null : ThreadPool.RegisterWaitForSingleObject(
            pressed, (_, _) => onPress(), state: null, Timeout.InfiniteTimeSpan, executeOnlyOnce: false);
    }

    /// <summary>The event that Jupyter gave this process, if it gave one.</summary>
    public static WaitHandle? Inherited { get; } =
        OperatingSystem.IsWindows() ? Open(Environment.GetEnvironmentVariable(Variable)) : null;

    /// <summary>Opens the event with a handle's number and resets it, or gives null if there is none.</summary>
    public static WaitHandle? Open(string? number)
    {
        if (!nint.TryParse(number, CultureInfo.InvariantCulture, out var handle) || handle <= 0)
        {
            return null;
        }

        var pressed = new BorrowedHandle { SafeWaitHandle = new(handle, ownsHandle: false) };
        if (TryReset(pressed))
        {
            return pressed;
        }

        pressed.Dispose();
        return null;
    }

    public void Dispose() => waiting?.Unregister(waitObject: null);

    // A process may inherit the variable without the handle. A wait then fails, or always ends at once.
    private static bool TryReset(WaitHandle pressed)
    {
        try
        {
            pressed.WaitOne(TimeSpan.Zero);
            return !pressed.WaitOne(TimeSpan.Zero);
        }
        catch (Exception e) when (e is IOException or InvalidOperationException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private sealed class BorrowedHandle : WaitHandle;
}
