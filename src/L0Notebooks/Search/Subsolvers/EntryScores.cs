using System.Runtime.CompilerServices;

namespace L0Notebooks;

/// <summary>How much each variable out of use wants to come in, judged by the gradient alone.</summary>
internal static class EntryScores
{
    /// <summary>The score of a variable that is in use already, or cannot enter.</summary>
    public const double Barred = double.NegativeInfinity;

    /// <summary>
    /// Each variable's steepest feasible descent in comparable units: negative if it can only go uphill. With a
    /// <paramref name="pool"/>, the variables outside it are barred.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] At(
        SearchProblem problem, Point at, Scratch scratch, int[]? pool = null, double[]? multipliers = null)
    {
        var (lower, upper, charged) = problem.Region;
        var scales = problem.Scales;
        var x = at.X;
        var gradient = Models.ReducedGradient(problem, at, pool, scratch, multipliers);
        var scores = Vec.Filled(problem.Dimension, Barred).Raw;
        for (var i = 0; i < gradient.Length; i++)
        {
            var j = pool?[i] ?? i;
            var upwards = upper[j] > 0 ? -gradient[i] : Barred;
            var downwards = lower[j] < 0 ? gradient[i] : Barred;
            var steepest = double.MaxNative(upwards, downwards);
            var isOut = x[j] == 0 && charged[j];
            if (isOut && scales[j] > 0)
            {
                scores[j] = steepest / Math.Sqrt(scales[j]);
            }
            else if (isOut && steepest > 0)
            {
                scores[j] = steepest;
            }
        }

        return scores;
    }
}
