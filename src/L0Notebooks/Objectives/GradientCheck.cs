namespace L0Notebooks;

/// <summary>A gradient beside differences of the values, in the coordinate where they differ most.</summary>
public sealed record GradientCheck
{
    // A check that nobody asked for tries so many coordinates.
    private const int MostUnasked = 20;

    // It reports an error of this share of an entry, unless that is a negligible share of the steepest entry.
    private const double Gross = 0.1, Negligible = 1e-6;

    private GradientCheck(int coordinate, double given, SlopeEstimate estimate)
    {
        Coordinate = coordinate;
        Given = given;
        Estimated = estimate.Slope;
        Excess = estimate.Excess(given);
    }

    /// <summary>The coordinate, counted from 0.</summary>
    public int Coordinate { get; }

    /// <summary>The gradient's entry there.</summary>
    public double Given { get; }

    /// <summary>The slope there by central differences.</summary>
    public double Estimated { get; }

    /// <summary>Whether every entry of the gradient agrees with the values, as far as differences can tell.</summary>
    public bool IsConsistent => Excess <= 0;

    // How far the entry lies beyond what the differences allow.
    private double Excess { get; }

    /// <summary>The verdict, with the two slopes.</summary>
    public override string ToString()
    {
        var verdict = IsConsistent ? "The gradient agrees with the values" : "The gradient is wrong";
        return FormattableString.Invariant(
            $"{verdict}: in coordinate {Coordinate} it is {Given:G6}, and differences of f give {Estimated:G6}.");
    }

    internal static GradientCheck Of(Objective f, Vec x)
    {
        var at = f.EvaluateAt(x);
        Require.Finite(at.Value, "f(x)");
        Require.Finite(at.Gradient, "The gradient");
        var checks = Enumerable.Range(0, x.Count).Select(Along).OfType<GradientCheck>();
        return checks.MaxBy(check => (Math.Max(check.Excess, 0), Math.Abs(check.Given - check.Estimated)))
            ?? throw new ArgumentException($"f is not finite around {x}, so its gradient cannot be checked there.");

        // Where no estimate is clear, as at a minimum or a kink, the gradient has the benefit of the doubt.
        GradientCheck? Along(int j)
        {
            var longest = SlopeEstimate.LongestStep * Math.Max(Math.Abs(x[j]), 1);
            var estimates = SlopeEstimate.AtEachStep(f, x, at.Value, j, longest);
            var estimate = SlopeEstimate.Clearest(estimates) ?? Kindest(estimates, at.Gradient[j]);
            return estimate is null ? null : new(j, at.Gradient[j], estimate);
        }
    }

    /// <summary>The error in a gradient that the user wrote, if it is large enough to explain a failure.</summary>
    /// <param name="f">The objective.</param>
    /// <param name="x">The point.</param>
    /// <param name="mayMove">Whether f may be asked for its value on both sides of x in a coordinate.</param>
    internal static GradientCheck? GrossError(Objective f, Vec x, Func<int, bool> mayMove)
    {
        if (!f.HasSuppliedGradient || f.EvaluateAt(x) is not { Gradient.IsFinite: true } at)
        {
            return null;
        }

        var steepest = Enumerable.Range(0, x.Count).Where(mayMove).OrderByDescending(j => Math.Abs(at.Gradient[j]));
        var floor = Negligible * at.Gradient.Max(Math.Abs);
        return steepest.Take(MostUnasked).Select(Along).FirstOrDefault(IsGross);

        GradientCheck? Along(int j) =>
            SlopeEstimate.Clearest(SlopeEstimate.AtEachStep(f, x, at.Value, j, Reach(x[j]))) is { } estimate
                ? new(j, at.Gradient[j], estimate)
                : null;

        bool IsGross(GradientCheck? check) => check is not null
            && check.Excess > floor + Gross * Math.Max(Math.Abs(check.Given), Math.Abs(check.Estimated));
    }

    /// <summary>How far <see cref="GrossError"/> moves a coordinate of this value.</summary>
    internal static double Reach(double coordinate) => SlopeEstimate.LongestStep * SlopeEstimate.SizeOf(coordinate);

    // The shortest steps drown in rounding and would allow anything, so only the surer half of the estimates counts.
    private static SlopeEstimate? Kindest(SlopeEstimate[] estimates, double given)
    {
        // Values that do not change at all may only be coarsely rounded.
        var changing = Array.FindAll(estimates, estimate => estimate.Slope != 0);
        var telling = changing.Length > 0 ? changing : estimates;
        return telling.OrderBy(estimate => estimate.Doubt).Take((telling.Length + 1) / 2).MinBy(e => e.Excess(given));
    }
}
