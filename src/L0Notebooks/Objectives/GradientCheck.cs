namespace L0Notebooks;

/// <summary>A gradient beside differences of the values, in the coordinate where they differ most.</summary>
public sealed record GradientCheck
{
    // The steps of the differences, as shares of a coordinate's size. A gradient is wrong only if both say so.
    private static readonly double[] Steps = [1e-4, 1e-6];

    // The share of f that rounding may have changed, and the share by which a slope may be off.
    private const double Rounding = 1e-14, Tolerance = 1e-5;

    // A check that nobody asked for tries so many coordinates, and reports an error of this share of the steepest.
    private const int MostUnasked = 20;
    private const double Gross = 0.1;

    private GradientCheck(int coordinate, double given, double estimated, double excess)
    {
        Coordinate = coordinate;
        Given = given;
        Estimated = estimated;
        Excess = excess;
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
        return Worst(f, x, at, Enumerable.Range(0, x.Count))
            ?? throw new ArgumentException($"f is not finite around {x}, so its gradient cannot be checked there.");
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
        var worst = Worst(f, x, at, steepest.Take(MostUnasked));

        // Values that do not change at all may only be coarsely rounded.
        return worst is { Estimated: not 0 } && worst.Excess > Gross * at.Gradient.Max(Math.Abs) ? worst : null;
    }

    /// <summary>How far the check moves a coordinate of this value.</summary>
    internal static double Reach(double coordinate) => 2 * Steps.Max() * SizeOf(coordinate);

    private static double SizeOf(double coordinate) => coordinate != 0 ? Math.Abs(coordinate) : 1;

    private static GradientCheck? Worst(Objective f, Vec x, Evaluation at, IEnumerable<int> coordinates) => coordinates
        .Select(j => Steps.Select(step => Along(f, x, at, j, step)).MinBy(check => check?.Excess))
        .OfType<GradientCheck>()
        .MaxBy(check => (Math.Max(check.Excess, 0), Math.Abs(check.Given - check.Estimated)));

    // A slope lies between the two one-sided differences, at a kink too. Doubling the step shows how good those are.
    private static GradientCheck? Along(Objective f, Vec x, Evaluation at, int j, double step)
    {
        var h = step * SizeOf(x[j]);
        var forward = Difference(h);
        var backward = Difference(-h);
        var central = (forward + backward) / 2;
        var coarser = (Difference(2 * h) + Difference(-2 * h)) / 2;
        var given = at.Gradient[j];
        var doubt = Math.Abs(forward - backward) / 2 + Math.Abs(coarser - central);
        var allowed = doubt + Rounding * Math.Abs(at.Value) / h + Tolerance * Math.Abs(central);
        return double.IsFinite(allowed) ? new(j, given, central, Math.Abs(given - central) - allowed) : null;

        double Difference(double length)
        {
            var moved = x.ToArray();
            moved[j] += length;
            return (f.ValueAt(Vec.Own(moved)) - at.Value) / (moved[j] - x[j]);
        }
    }
}
