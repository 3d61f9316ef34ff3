namespace L0Notebooks;

/// <summary>
/// Sweeps over scalarisations. The algorithms stay within the support of their start, so each setting is solved from
/// every start and the least value is kept. By default the starts are one point on each support, which needs 10
/// variables or fewer.
/// </summary>
public static class Sweeps
{
    private const int MostVariables = 10;

    // Algorithm 4 is restarted after this many steps, and at most this often.
    private const int StepsPerRestart = 40;
    private const int MostRestarts = 2000;

    // Once the step has shrunk to this share of the first, the value has settled.
    private const double ShortestShare = 1e-9;

    /// <summary>
    /// Algorithm 3 for every choice of weights in multiples of 1/divisions. Each point is solved on demand.
    /// </summary>
    public static IEnumerable<FrontPoint> SweepWeights(
        this MultiobjectiveProblem problem, int divisions = 20, IEnumerable<Vec>? starts = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return problem.SweepWeights(Simplex(problem.Objectives.Count, Require.AtLeast(1, divisions)), starts);
    }

    /// <summary>Algorithm 3 for each of the given weights. Each point is solved on demand.</summary>
    public static IEnumerable<FrontPoint> SweepWeights(
        this MultiobjectiveProblem problem, IEnumerable<Vec> weights, IEnumerable<Vec>? starts = null)
    {
        return Sweep(weights, w => Algorithm3.Sum(problem, w), Starts(problem, starts), Solve);

        (Iterate, StopReason) Solve(Vec w, Vec start)
        {
            var end = problem.DescendWeighted(w, start).UntilStationary();
            return (end.Last, end.Reason);
        }
    }

    /// <summary>
    /// Algorithm 4 with A = r − ℝᵐ₊, for evenly spread reference points r. They lie between the objectives' separate
    /// minimisers, which are found here; the other points are solved on demand.
    /// </summary>
    public static IEnumerable<FrontPoint> SweepReferences(
        this MultiobjectiveProblem problem, int divisions = 20, IEnumerable<Vec>? starts = null)
    {
        Require.AtLeast(1, divisions);
        var from = Starts(problem, starts);
        Vec[] ends = [.. problem.SweepWeights(1, from).Select(end => end.Objectives)];
        Vec Between(Vec shares) => shares.Zip(ends, (share, end) => share * end).Aggregate((a, b) => a + b);
        return problem.SweepReferences(Simplex(ends.Length, divisions).Select(Between), from);
    }

    /// <summary>
    /// Algorithm 4 with A = r − ℝᵐ₊ for each of the given reference points r. Each point is solved on demand.
    /// </summary>
    public static IEnumerable<FrontPoint> SweepReferences(
        this MultiobjectiveProblem problem, IEnumerable<Vec> references, IEnumerable<Vec>? starts = null)
    {
        return Sweep(references, r => problem.Admit(Gerstewitz.Orthant(r)), Starts(problem, starts), Solve);

        (Iterate, StopReason) Solve(Vec r, Vec start) => DescendWithRestarts(problem, Gerstewitz.Orthant(r), start);
    }

    /// <summary>Reads the points and keeps those that no other dominates.</summary>
    public static ParetoFront ToFront(this IEnumerable<FrontPoint> points)
    {
        ArgumentNullException.ThrowIfNull(points);
        return new(points);
    }

    private static IEnumerable<FrontPoint> Sweep(
        IEnumerable<Vec> settings,
        Func<Vec, Gerstewitz> check,
        Vec[] starts,
        Func<Vec, Vec, (Iterate At, StopReason Reason)> solve)
    {
        ArgumentNullException.ThrowIfNull(settings);
        Vec[] all = [.. settings];
        foreach (var setting in all)
        {
            check(setting);
        }

        return from setting in all
               let best = starts.Select(start => solve(setting, start)).MinBy(end => end.At.Value)
               select new FrontPoint(best.At, setting, best.Reason);
    }

    private static Vec[] Starts(MultiobjectiveProblem problem, IEnumerable<Vec>? starts)
    {
        ArgumentNullException.ThrowIfNull(problem);
        var n = problem.Dimension;
        Require.That(
            starts is not null || n <= MostVariables,
            $"{n} variables have too many supports to try them all. Give the starts.");

        Vec[] all = [.. starts ?? OnEverySupport(n)];
        Require.That(all.Length > 0, $"At least one start is needed.");
        foreach (var start in all)
        {
            Require.Finite(start);
            Require.Count(n, start);
        }

        var equalWeights = Vec.Filled(problem.Objectives.Count, 1);
        Vec[] usable = [.. all.Where(start => problem.At(equalWeights, start).IsFinite)];
        Require.That(usable.Length > 0, $"The objectives are not finite at any start.");
        return usable;
    }

    // From a round number a step can land on 0 by chance, and that support would go untried.
    private static IEnumerable<Vec> OnEverySupport(int dimension)
    {
        const double NotRound = Math.PI / 3;
        Vec On(int mask) => [.. Enumerable.Range(0, dimension).Select(i => ((mask >> i) & 1) * NotRound)];
        return Enumerable.Range(0, 1 << dimension).Select(On);
    }

    private static IEnumerable<Vec> Simplex(int parts, int divisions) =>
        Compositions(parts, divisions).Select(shares => Vec.Of([.. shares.Select(share => (double)share / divisions)]));

    /// <summary>Every way to write the total as an ordered sum of so many whole numbers, zeros included.</summary>
    private static IEnumerable<int[]> Compositions(int parts, int total)
    {
        if (parts == 1)
        {
            return [[total]];
        }

        return from rest in Enumerable.Range(0, total + 1)
               from others in Compositions(parts - 1, rest)
               select others.Prepend(total - rest).ToArray();
    }

    // A fixed step circles the minimiser at a distance that shrinks with it, so each short run restarts from the best
    // point, with a shorter step once it stops gaining.
    private static (Iterate, StopReason) DescendWithRestarts(MultiobjectiveProblem problem, Gerstewitz phi, Vec start)
    {
        var best = problem.At(phi, start);
        var first = 0.1;
        var length = first;
        for (var restart = 0; restart < MostRestarts; restart++)
        {
            if (best.Residual < Stopping.Tolerance)
            {
                return (best, StopReason.Stationary);
            }

            if (length < ShortestShare * first)
            {
                return (best, StopReason.ValueSettled);
            }

            var found = problem.DescendGerstewitz(phi, best.X, length).UntilStationary(maxSteps: StepsPerRestart).Best;
            if (found.Value < best.Value)
            {
                best = found;
            }
            else
            {
                length /= 2;
            }
        }

        return (best, StopReason.StepLimit);
    }
}
