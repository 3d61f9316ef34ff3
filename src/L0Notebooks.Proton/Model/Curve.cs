using MathNet.Numerics.Interpolation;

namespace L0Notebooks.Proton;

/// <summary>Straight lines between some points, and level beyond the outer ones.</summary>
internal sealed record Curve
{
    private readonly LinearSpline spline;

    public Curve(Vec xs, Vec ys, string what)
    {
        Require.That(
            xs.Count > 1 && xs.Count == ys.Count,
            $"{what} needs two points or more, with one value for each, but has {xs.Count} and {ys.Count}.");
        Require.That(xs.IsFinite && ys.IsFinite, $"{what} must hold finite numbers.");
        Require.That(ys.Min() >= 0, $"{what} must not be negative.");
        Require.That(
            xs.Zip(xs.Skip(1)).All(pair => pair.First < pair.Second), $"{what} must be listed in ascending order.");
        Xs = xs;
        Ys = ys;
        spline = LinearSpline.InterpolateSorted(xs.Raw, ys.Raw);
    }

    public Vec Xs { get; }

    public Vec Ys { get; }

    public double At(double x) => Math.Max(0, spline.Interpolate(Math.Clamp(x, Xs[0], Xs[^1])));

    public bool Equals(Curve? other) => other is not null && Xs.Equals(other.Xs) && Ys.Equals(other.Ys);

    public override int GetHashCode() => HashCode.Combine(Xs, Ys);
}
