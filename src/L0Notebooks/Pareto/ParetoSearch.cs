namespace L0Notebooks;

/// <summary>
/// Support search on φ(f₁, …, fₘ) + λ·size. Arguments are checked at the call, and the work is done as the sequence
/// is read. The merit falls, and the last point is the answer; those before it have the reason
/// <see cref="StopReason.Ended"/>. A token ends the sequence even within a step.
/// </summary>
public static class ParetoSearch
{
    /// <summary>Minimises a Gerstewitz function of the objectives.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="phi">A monotone half-space, orthant or polyhedron, along (1, …, 1).</param>
    /// <param name="start">By default the origin.</param>
    /// <param name="stop">The signal to give up.</param>
    /// <exception cref="OperationCanceledException">The token fired before there was a point.</exception>
    public static IEnumerable<FrontPoint> Search(
        this SparseMultiobjectiveProblem problem, Gerstewitz phi, Vec? start = null, CancellationToken stop = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        Scalarisations.Checked(phi, problem.Objectives.Count);
        return Points(problem, new(phi, phi.Faces?.Offsets ?? []), start, stop);
    }

    /// <summary>Minimises a weighted sum of the objectives. The weights are scaled to sum to 1.</summary>
    /// <exception cref="OperationCanceledException">The token fired before there was a point.</exception>
    public static IEnumerable<FrontPoint> Search(
        this SparseMultiobjectiveProblem problem, Vec weights, Vec? start = null, CancellationToken stop = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return Points(problem, Setting.OfWeights(weights, problem.Objectives.Count), start, stop);
    }

    /// <summary>Minimises a Gerstewitz function of the objectives, plus λ‖x‖₀.</summary>
    public static IEnumerable<FrontPoint> Search(
        this MultiobjectiveProblem problem, Gerstewitz phi, Vec? start = null) =>
        new SparseMultiobjectiveProblem(problem).Search(phi, start);

    /// <summary>Minimises a weighted sum of the objectives, plus λ‖x‖₀.</summary>
    public static IEnumerable<FrontPoint> Search(this MultiobjectiveProblem problem, Vec weights, Vec? start = null) =>
        new SparseMultiobjectiveProblem(problem).Search(weights, start);

    private static IEnumerable<FrontPoint> Points(
        SparseMultiobjectiveProblem problem, Setting setting, Vec? start, CancellationToken stop)
    {
        var starts = StartingPoints.Of(problem, start);
        return Watcher.StepsSoFar("Searching", Read, at => $"{at.Size} in use, objectives {at.Objectives}", stop);

        IEnumerable<FrontPoint> Read(CancellationToken token)
        {
            var measured = new ParetoProblem(problem, starts, token);
            Standing? last = null;
            foreach (var at in Archive.Empty(measured).Search(measured, setting, new(token)))
            {
                if (at.Best.X != last?.Best.X && double.IsFinite(at.Best.Value))
                {
                    yield return measured.Unfinished(setting, at.Best);
                }

                last = at;
            }

            yield return measured.Finished(setting, last!);
        }
    }
}
