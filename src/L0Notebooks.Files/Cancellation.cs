namespace L0Notebooks.Files;

/// <summary>Cancellation for the long loops that run once a file's bytes are read.</summary>
internal static class Cancellation
{
    /// <summary>The same items, with the token checked before each.</summary>
    public static IEnumerable<T> Cancellable<T>(this IEnumerable<T> items, CancellationToken token)
    {
        foreach (var item in items)
        {
            token.ThrowIfCancellationRequested();
            yield return item;
        }
    }
}
