// The model of Wase and others, "Optimizing the traversal time for gantry trajectories for proton arc therapy
// treatment plans" (arXiv 2310.12731).
namespace L0Notebooks.Proton;

/// <summary>How a gantry can turn. The defaults are illustrative and describe no real one.</summary>
public sealed record Gantry
{
    // In degrees: what a move may overshoot by through rounding.
    private const double Rounding = 1e-9;

    /// <summary>The greatest speed, in °/s.</summary>
    public double Speed { get; init => field = Require.Positive(value, "The gantry's speed"); } = 5;

    /// <summary>The greatest acceleration, in °/s².</summary>
    public double Acceleration { get; init => field = Require.Positive(value, "The gantry's acceleration"); } = 0.5;

    /// <summary>The greatest rate at which that changes, in °/s³.</summary>
    public double Jerk { get; init => field = Require.Positive(value, "The gantry's jerk"); } = 0.5;

    /// <summary>The most degrees that it may turn through while one layer is delivered.</summary>
    public double Window { get; init => field = Require.Positive(value, "The gantry's window"); } = 1;

    /// <summary>The shortest ramp that reaches the greatest acceleration, in seconds.</summary>
    internal double FullRamp => 2 * Acceleration / Jerk;

    /// <summary>The greatest speed at which a layer of so many seconds stays in its window.</summary>
    internal double SpeedFor(double irradiation) => Math.Min(Speed, Window / irradiation);

    /// <summary>The seconds to change speed by so much, from and to no acceleration.</summary>
    internal double Ramp(double change) => Math.Abs(change) >= Acceleration * Acceleration / Jerk
        ? Math.Abs(change) / Acceleration + Acceleration / Jerk
        : 2 * Math.Sqrt(Math.Abs(change) / Jerk);

    /// <summary>The speed some seconds into a ramp.</summary>
    internal double SpeedOnRamp(double from, double to, double seconds)
    {
        var whole = Ramp(to - from);
        var fromNearerEnd = Math.Min(seconds, whole - seconds);
        var building = Math.Min(fromNearerEnd, Acceleration / Jerk);
        var change = Math.Sign(to - from) * Jerk * building * (fromNearerEnd - building / 2);
        return seconds <= whole / 2 ? from + change : to - change;
    }

    /// <summary>
    /// The least seconds to turn forward through some degrees from one speed to another, which must be at least so
    /// many. It is infinite where the gantry would overshoot.
    /// </summary>
    internal double Move(double from, double to, double degrees, double atLeast)
    {
        if ((from, to, degrees) == (0, 0, 0))
        {
            return atLeast;
        }

        var isDirect = Through(from, from, to).Degrees <= degrees + Rounding;
        var quickest = isDirect ? Cruising(from, Peak(from, to, degrees), to, degrees) : 0;
        if (isDirect && (quickest >= atLeast || CanLinger(from, to, degrees, atLeast)))
        {
            return Math.Max(quickest, atLeast);
        }

        var stopping = Through(from, 0, to);
        return stopping.Degrees <= degrees + Rounding ? Math.Max(atLeast, stopping.Seconds) : double.PositiveInfinity;
    }

    /// <summary>
    /// How a move takes so many seconds: it keeps its first speed for some delay, ramps to a speed that it holds, and
    /// ramps to its last speed as it ends.
    /// </summary>
    internal (double Delay, double Held) Profile(double from, double to, double degrees, double seconds)
    {
        var (lower, upper) = (Math.Min(from, to), Math.Max(from, to));
        var least = Bisection.Least(0, lower, speed => Through(from, speed, to).Seconds <= seconds);
        return degrees <= Covered(lower) ? (0, Bisection.Greatest(least, lower, speed => Covered(speed) <= degrees))
            : degrees >= Covered(upper) ? (0, Bisection.Greatest(upper, Speed, speed => Covered(speed) <= degrees))
            : ((degrees - Covered(to)) / (from - to), to);

        double Covered(double speed)
        {
            var ramps = Through(from, speed, to);
            return ramps.Degrees + speed * Math.Max(0, seconds - ramps.Seconds);
        }
    }

    private (double Seconds, double Degrees) Through(double from, double middle, double to)
    {
        var (first, second) = (Ramp(middle - from), Ramp(to - middle));
        return (first + second, (first * (from + middle) + second * (middle + to)) / 2);
    }

    private double Peak(double from, double to, double degrees) =>
        Bisection.Greatest(Math.Max(from, to), Speed, speed => Through(from, speed, to).Degrees <= degrees);

    private double Cruising(double from, double speed, double to, double degrees)
    {
        var ramps = Through(from, speed, to);
        return ramps.Seconds + (speed > 0 ? Math.Max(0, degrees - ramps.Degrees) / speed : 0);
    }

    // The shortest way in a given time slows as far as that time allows.
    private bool CanLinger(double from, double to, double degrees, double seconds)
    {
        var valley = Bisection.Least(0, Math.Min(from, to), speed => Through(from, speed, to).Seconds <= seconds);
        var ramps = Through(from, valley, to);
        return ramps.Degrees + valley * Math.Max(0, seconds - ramps.Seconds) <= degrees + Rounding;
    }
}
