namespace L0Notebooks.Tests;

internal static class Stops
{
    /// <summary>The last state of a run whose token fires at the first state that meets a condition.</summary>
    public static T After<T>(Func<CancellationToken, IEnumerable<T>> run, Func<T, bool> condition)
    {
        using var stop = new CancellationTokenSource();
        var states = new List<T>();
        foreach (var state in run(stop.Token))
        {
            states.Add(state);
            if (condition(state))
            {
                stop.Cancel();
            }
        }

        return states[^1];
    }
}
