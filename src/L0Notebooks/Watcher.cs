namespace L0Notebooks;

/// <summary>
/// A host that wants to show and to stop long calls without being named in them, as a notebook's cell does. It is the
/// core's only ambient value. It acts as one more token, so no result depends on it unless it fires.
/// </summary>
internal abstract class Watcher
{
    private static readonly AsyncLocal<Watcher?> Ambient = new();

    /// <summary>The watcher of this flow of control, if it has one.</summary>
    public static Watcher? Current { get => Ambient.Value; set => Ambient.Value = value; }

    public static bool HasFired => Current?.Stop.IsCancellationRequested == true;

    public abstract CancellationToken Stop { get; }

    /// <summary>A job's steps, under the given token and that of whoever is watching when they are read.</summary>
    /// <param name="job">What is being done, such as "Planning".</param>
    /// <param name="steps">The steps under a token.</param>
    /// <param name="describe">A step in a few words.</param>
    /// <param name="stop">The caller's own token.</param>
    public static IEnumerable<T> Steps<T>(
        string job,
        Func<CancellationToken, IEnumerable<T>> steps,
        Func<T, FormattableString> describe,
        CancellationToken stop = default) =>
        Sequences.Defer(() => Current is { } watcher ? watcher.Read(job, steps, describe, stop) : steps(stop));

    /// <summary>The same for steps that need no mark. A token just ends them, or throws before the first.</summary>
    public static IEnumerable<T> StepsSoFar<T>(
        string job,
        Func<CancellationToken, IEnumerable<T>> steps,
        Func<T, FormattableString> describe,
        CancellationToken stop = default)
        where T : class =>
        Steps(job, token => Sequences.Defer(() => steps(token)).AtLeastOneUntilCancelled(token), describe, stop);

    /// <summary>The same for a job that has no steps to show.</summary>
    public static T Call<T>(string job, Func<CancellationToken, T> work, CancellationToken stop = default) =>
        Steps<T>(job, token => [work(token)], _ => $"done", stop).Single();

    protected abstract void Begin(WatchedJob job);

    protected abstract void Finish(WatchedJob job);

    private IEnumerable<T> Read<T>(
        string name,
        Func<CancellationToken, IEnumerable<T>> steps,
        Func<T, FormattableString> describe,
        CancellationToken stop)
    {
        // Only a job under way can have been handed this watcher's token.
        var isPartOfAJob = stop == Stop;

        // Such jobs end with what they have. A new one would end at once, and pass for a result.
        if (Stop.IsCancellationRequested && !isPartOfAJob)
        {
            throw new InterruptedException();
        }

        var isAnother = stop.CanBeCanceled && !isPartOfAJob;
        using var either = isAnother ? CancellationTokenSource.CreateLinkedTokenSource(stop, Stop) : null;
        var job = new WatchedJob(name);
        Begin(job);
        try
        {
            using var reader = Sequences.Defer(() => steps(either?.Token ?? Stop)).GetEnumerator();
            while (MoveNext(reader))
            {
                var step = reader.Current;
                job.Latest = () => describe(step);
                yield return step;
            }
        }
        finally
        {
            Finish(job);
        }
    }

    private bool MoveNext<T>(IEnumerator<T> reader)
    {
        try
        {
            return reader.MoveNext();
        }
        catch (OperationCanceledException) when (Stop.IsCancellationRequested)
        {
            throw new InterruptedException();
        }
    }

    // The user asked for it, so where it was thrown is of no interest.
    private sealed class InterruptedException() : OperationCanceledException("Interrupted before there was a result.")
    {
        public override string? StackTrace => null;

        public override string ToString() => Message;
    }
}

/// <summary>A long call that is under way.</summary>
internal sealed class WatchedJob(string name)
{
    public string Name => name;

    /// <summary>Describes its latest step, on any thread. Null before the first.</summary>
    public Func<FormattableString>? Latest { get; set; }
}
