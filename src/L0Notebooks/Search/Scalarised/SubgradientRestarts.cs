namespace L0Notebooks;

/// <summary>
/// The last resort for a supplied function with kinks that nothing told of, on which Newton's method stalls. A fixed
/// subgradient step circles the minimiser at a distance that shrinks with it, so each short run restarts from the best
/// point, with a shorter step once it stops gaining. It gives no bound.
/// </summary>
internal static class SubgradientRestarts
{
    private const int StepsPerRestart = 40, MostRestarts = 500;

    // Once the step has shrunk to this share of the first, the value has settled.
    private const double ShortestShare = 1e-10;

    /// <summary>The lowest point found within a region. It keeps the start's reason.</summary>
    public static Saddle Polish(ScalarisedProblem problem, Region region, Saddle start, Scratch scratch)
    {
        var first = Math.Max(1, Vec.Own(start.X).Norm);
        var length = first;
        var best = start;
        for (var restart = 0; restart < MostRestarts && length > ShortestShare * first; restart++)
        {
            var steps = Sequences.Unfold(best, at => Step(problem, region, at, length, scratch), _ => false);
            var found = steps.Take(StepsPerRestart).MinBy(at => at.Value)!;
            if (found.Value < best.Value)
            {
                best = found;
            }
            else
            {
                length /= 2;
            }
        }

        return best with { Reason = start.Reason };
    }

    private static Saddle Step(ScalarisedProblem problem, Region region, Saddle at, double length, Scratch scratch)
    {
        var top = problem.Faces.Excess(at.Values).Index().MaxBy(face => face.Item).Index;
        var face = Rebalancing.Softened(problem, at with { Shares = Vec.Axis(problem.Faces.Count, top) });
        var gradient = face.Oracle.Gradient(at.X, scratch);
        Vec slope = [.. gradient.Select((g, j) => region.CanDescend(j, at.X[j], g) ? g : 0)];
        if (slope.Norm == 0 || !slope.IsFinite)
        {
            return at;
        }

        var moved = Vec.Own(at.X) - length / slope.Norm * slope;
        return problem.Near(at, region.Nearest(moved.Raw), scratch);
    }
}
