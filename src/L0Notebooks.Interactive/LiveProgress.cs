using System.Diagnostics;
using L0Notebooks.Plots;
using Microsoft.DotNet.Interactive;

namespace L0Notebooks.Interactive;

/// <summary>Progress and interruption for any lazy sequence.</summary>
public static class LiveProgress
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    /// <summary>
    /// The same items, on demand. While a cell reads them, one line shows the latest, and interrupting the kernel stops
    /// the reading with an <see cref="OperationCanceledException"/> before the next item.
    /// </summary>
    /// <param name="items">A run, a search, a sweep or any other sequence.</param>
    /// <param name="describe">The text for an item, by default its own.</param>
    public static IEnumerable<T> Live<T>(this IEnumerable<T> items, Func<T, string>? describe = null)
    {
        ArgumentNullException.ThrowIfNull(items);
        return Watched(items, describe ?? (item => $"{item}"));
    }

    private static IEnumerable<T> Watched<T>(IEnumerable<T> items, Func<T, string> describe)
    {
        var cell = KernelInvocationContext.Current;
        using var interrupt = cell is null ? null : new Interrupt(cell);
        var line = cell?.Display(new Html("Starting…"), "text/html");
        var count = 0L;
        var latest = default(T);
        var shown = Stopwatch.GetTimestamp();
        try
        {
            foreach (var item in items)
            {
                count++;
                latest = item;
                if (count == 1 || Stopwatch.GetElapsedTime(shown) > Pause)
                {
                    Report("so far");
                    shown = Stopwatch.GetTimestamp();
                }

                yield return item;
                if (interrupt is { IsRequested: true })
                {
                    throw new OperationCanceledException("The cell was interrupted.");
                }
            }
        }
        finally
        {
            Report(interrupt is { IsRequested: true } ? "when interrupted" : "in all");
        }

        void Report(string when)
        {
            if (line is null)
            {
                return;
            }

            var ending = count > 0 ? $"; the latest is {describe(latest!)}" : "";
            line.Update(Html.Text($"{count} {when}{ending}"));
        }
    }
}
