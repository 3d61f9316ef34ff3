using System.Globalization;
using MathNet.Numerics;

namespace L0Notebooks.Plots;

/// <summary>Where charts evaluate their functions, and how many digits they keep.</summary>
internal static class Sampling
{
    // A share of the range, too small to see.
    private const double NudgeOffZero = 1e-9;

    // In Gy. A plan with no dose still needs a scale with two different ends.
    private const double LeastDoseScale = 1e-6;

    // The most that Math.Round accepts.
    private const int MostDecimals = 15;

    /// <summary>A range that a caller asked for.</summary>
    public static (double From, double To) Checked((double From, double To) range)
    {
        var (from, to) = range;
        Require.That(
            from < to && double.IsFinite(to - from),
            $"A range must be finite and increasing, but is ({from}, {to}).");
        return range;
    }

    /// <summary>A range with a margin around the values and 0.</summary>
    public static (double From, double To) Around(IEnumerable<double> values)
    {
        double[] all = [0, .. values.Where(double.IsFinite)];
        var least = all.Min();
        var most = all.Max();
        var margin = most > least ? (most - least) / 5 : 1;
        return (least - margin, most + margin);
    }

    public static double Width(this (double From, double To) range) => range.To - range.From;

    public static bool HoldsZero(this (double From, double To) range) => range.From <= 0 && range.To >= 0;

    public static double TopOfDoseScale(double highestDose) => Math.Max(LeastDoseScale, highestDose);

    /// <summary>Evenly spaced points, none of them 0, where the ℓ0 term jumps.</summary>
    public static double[] Grid((double From, double To) range, int count)
    {
        var points = Generate.LinearSpaced(count, range.From, range.To);
        return [.. points.Select(v => v == 0 ? NudgeOffZero * range.Width() : v)];
    }

    /// <summary>A function on a grid, a row for each y, to the six digits that a chart can use.</summary>
    public static double?[][] Sheet(double[] xs, double[] ys, Func<Vec, double> f) =>
        [.. ys.Select(y => Figure.Numbers(xs.Select(x => SixDigits(f([x, y])))))];

    /// <summary>A run's first steps, as far as they are finite.</summary>
    public static Iterate[] First(IEnumerable<Iterate> run, int steps)
    {
        ArgumentNullException.ThrowIfNull(run);
        Require.AtLeast(0, steps);
        var withStart = Math.Min(steps, int.MaxValue - 1) + 1;
        Iterate[] first = [.. run.Take(withStart).TakeWhile(at => at.IsFinite)];
        Require.That(first.Length > 0, $"The run has no finite iterate to draw.");
        return first;
    }

    /// <summary>Four significant digits, or all the whole ones, which keeps a plan's page small.</summary>
    public static double FourDigits(double value)
    {
        if (value == 0)
        {
            return 0;
        }

        var exponent = (int)Math.Floor(Math.Log10(Math.Abs(value)));
        return Math.Round(value, Math.Clamp(3 - exponent, 0, MostDecimals));
    }

    public static double SixDigits(double value) =>
        double.Parse(value.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
