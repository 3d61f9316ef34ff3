namespace L0Notebooks;

/// <summary>What the four algorithms share.</summary>
internal static class Run
{
    /// <summary>Checks the start now, and steps from it on demand until an iterate is not finite.</summary>
    public static IEnumerable<Iterate> Unfold(
        int dimension, Vec start, double zeroTolerance, Func<Vec, Iterate> evaluate, Func<Iterate, Iterate> step)
    {
        var first = L0.Snap(Require.Count(dimension, Require.Finite(start), nameof(start)), zeroTolerance);
        return Watcher.StepsSoFar("Descending", _ => Iterates(), at => $"{at}");

        IEnumerable<Iterate> Iterates()
        {
            var at = evaluate(first);
            while (at.IsFinite)
            {
                yield return at;
                at = step(at);
            }

            yield return at;
        }
    }

    /// <summary>x − t Ĩg, with g the iterate's gradient or subgradient.</summary>
    public static Iterate WithinSupport(StepRule step, Iterate at, Func<Vec, Iterate> evaluate, double zeroTolerance)
    {
        Require.NonNegative(zeroTolerance);
        Vec Move(double t) => SupportKernels.ProjectedStep(at.X, t, at.Gradient);
        return step.Take(at, at.Slope, Move, evaluate, zeroTolerance);
    }

    /// <summary>Checks an iterate that a caller wants to step from.</summary>
    public static Iterate From(Iterate at, int dimension)
    {
        ArgumentNullException.ThrowIfNull(at);
        Require.Count(dimension, at.X, "The iterate");
        return at.IsFinite
            ? at
            : throw new ArgumentException($"No step can be taken from an iterate that is not finite ({at}).");
    }
}
