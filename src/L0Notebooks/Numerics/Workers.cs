using System.Runtime.ExceptionServices;

namespace L0Notebooks.Numerics;

/// <summary>Spreads independent tasks over the cores. No task's result may depend on who runs it.</summary>
internal static class Workers
{
    // Below this many operations, waking a second thread costs more than it saves.
    private const double WorthSharing = 150_000;

    public static void For(int tasks, double operations, Action<int> task)
    {
        var threads = operations < WorthSharing ? 1 : Math.Min(tasks, Environment.ProcessorCount);
        var next = -1;
        if (threads <= 1)
        {
            Drain(0);
            return;
        }

        try
        {
            Parallel.For(0, threads, Drain);
        }
        catch (AggregateException wrapped)
        {
            // A stop or a lack of memory must look the same on any number of threads.
            ExceptionDispatchInfo.Throw(wrapped.InnerExceptions[0]);
        }

        void Drain(int thread)
        {
            for (var i = Interlocked.Increment(ref next); i < tasks; i = Interlocked.Increment(ref next))
            {
                task(i);
            }
        }
    }

    /// <summary>
    /// Calls <paramref name="task"/> with the start and end of each stretch of at most <paramref name="length"/>
    /// indices.
    /// </summary>
    public static void Ranges(int count, int length, double operations, Action<int, int> task) =>
        For((count + length - 1) / length, operations, i => task(i * length, (int)Math.Min(count, (i + 1L) * length)));
}
