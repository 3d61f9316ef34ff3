// Cong, Ding, Mordukhovich, Nguyen and Zhao: Definition 2.1 and Theorem 3.1.
namespace L0Notebooks;

/// <summary>The ℓ0 norm, which counts a vector's non-zero coordinates.</summary>
public static class L0
{
    /// <summary>‖x‖₀: how many coordinates exceed the tolerance in size. The default is the exact test.</summary>
    public static int Norm(Vec x, double zeroTolerance = 0) => SupportKernels.Count(Snap(x, zeroTolerance));

    /// <inheritdoc cref="Norm(Vec, double)"/>
    public static int Norm(IEnumerable<double> x, double zeroTolerance = 0) => Norm(new Vec(x), zeroTolerance);

    /// <summary>x with every coordinate no larger than the tolerance set to exactly 0.</summary>
    public static Vec Snap(Vec x, double zeroTolerance) =>
        SupportKernels.Snap(Require.Finite(x), Require.NonNegative(zeroTolerance));

    /// <summary>The limiting subdifferential ∂‖·‖₀(x).</summary>
    public static Subdifferential Subdifferential(Vec x, double zeroTolerance = 0) => new(Support.Of(x, zeroTolerance));
}
