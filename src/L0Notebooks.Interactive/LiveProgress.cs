using System.Diagnostics;
using L0Notebooks.Plots;
using Microsoft.DotNet.Interactive;

namespace L0Notebooks.Interactive;

/// <summary>Progress and interruption for any lazy sequence.</summary>
public static class LiveProgress
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    /// <summary>
    /// The same items, on demand. While a cell reads them, one line shows the latest, and interrupting the kernel ends
    /// the sequence. The library's own sequences then end with their best so far, marked as it is when a token fires.
    /// </summary>
    /// <param name="items">A run, a search, a sweep or any other sequence.</param>
    /// <param name="describe">The text for an item, by default its own.</param>
    public static IEnumerable<T> Live<T>(this IEnumerable<T> items, Func<T, string>? describe = null)
    {
        ArgumentNullException.ThrowIfNull(items);
        return Watcher.Steps(
            CellWatcher.LiveJob, stop => Shown(items, describe ?? (item => $"{item}"), stop), item => $"{item}");
    }

    private static IEnumerable<T> Shown<T>(IEnumerable<T> items, Func<T, string> describe, CancellationToken stop)
    {
        var line = KernelInvocationContext.Current?.Display(new Html("Starting…"), "text/html");
        var count = 0L;
        var latest = default(T);
        var shown = Stopwatch.GetTimestamp();
        try
        {
            foreach (var item in UntilInterrupted(items, stop))
            {
                count++;
                latest = item;
                if (count == 1 || Stopwatch.GetElapsedTime(shown) > Pause)
                {
                    Report("so far");
                    shown = Stopwatch.GetTimestamp();
                }

                yield return item;
            }
        }
        finally
        {
            Report(stop.IsCancellationRequested ? "when interrupted" : "in all");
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

    // One more item is asked for after an interrupt, since that is where a search puts its mark.
    private static IEnumerable<T> UntilInterrupted<T>(IEnumerable<T> items, CancellationToken stop)
    {
        using var reader = items.GetEnumerator();
        var hasItems = false;
        var isLast = false;
        while (!isLast)
        {
            isLast = stop.IsCancellationRequested;
            if (!MoveNext())
            {
                yield break;
            }

            hasItems = true;
            yield return reader.Current;
        }

        bool MoveNext()
        {
            try
            {
                return reader.MoveNext();
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested && hasItems)
            {
                return false;
            }
        }
    }
}
