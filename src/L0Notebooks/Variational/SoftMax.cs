// Tseng and Bertsekas: the exponential method of multipliers.
using MathNet.Numerics;

namespace L0Notebooks;

/// <summary>
/// The largest of some faces e, softened to τ·log Σ ωₖ·exp(eₖ/τ). That is never above the largest, so its minimum is a
/// lower bound, and with the right ω it has the same minimiser. At infinite width it is the weighted sum Σ ωₖeₖ.
/// </summary>
/// <param name="Faces">The faces.</param>
/// <param name="Prior">Their multipliers ω, which sum to 1.</param>
/// <param name="Width">τ.</param>
internal sealed record SoftMax(Faces Faces, Vec Prior, double Width)
{
    // A sum above this is near enough to 1 for its logarithm to be taken from the difference.
    private const double NearOne = 0.5;

    public bool IsLinear => Faces.Count == 1 || double.IsPositiveInfinity(Width);

    /// <summary>
    /// What <see cref="Value"/> has added, so that it is as large as the objectives and shows their rounding.
    /// </summary>
    public double Level { get; } = Prior.Dot(Faces.Offsets);

    public double Value(Vec y)
    {
        if (!y.IsFinite)
        {
            return double.PositiveInfinity;
        }

        if (IsLinear)
        {
            return Faces.Weights(Prior).Dot(y);
        }

        var excess = Faces.Excess(y);
        var leading = Leading(excess);
        var rest = excess.Zip(Prior, (e, share) => share * SpecialFunctions.Expm1((e - leading) / Width)).Sum();

        // Near 1, the sum's logarithm would lose the digits of a face whose multiplier is small for its units alone.
        var logarithm = rest > NearOne - 1 ? SpecialFunctions.Log1p(rest) : Math.Log(Exponentials(excess).Sum());
        return Level + leading + Width * logarithm;
    }

    /// <summary>The derivative by each face: the multipliers, as revised at y.</summary>
    public Vec Shares(Vec y)
    {
        if (IsLinear || !y.IsFinite)
        {
            return Prior;
        }

        var raw = Exponentials(Faces.Excess(y));
        return 1 / raw.Sum() * raw;
    }

    /// <summary>The derivative by each objective.</summary>
    public Vec Weights(Vec y) => Faces.Weights(Shares(y));

    /// <summary>
    /// The Hessian is the weighted sum of the objectives' own, plus v·vᵀ for each of these combinations v of their
    /// gradients. Together those are the covariance of the faces' gradients, over the width.
    /// </summary>
    public IEnumerable<Vec> Couplings(Vec y)
    {
        var shares = Shares(y);
        var mean = Faces.Weights(shares);
        return IsLinear ? [] : Faces.Normals.Zip(shares, (normal, share) => Math.Sqrt(share / Width) * (normal - mean));
    }

    // The face with the largest term. Measured from it, none overflows.
    private double Leading(Vec excess) =>
        excess.Zip(Prior).MaxBy(face => face.First / Width + Math.Log(face.Second)).First;

    private Vec Exponentials(Vec excess)
    {
        var leading = Leading(excess);
        return [.. excess.Zip(Prior, (e, share) => share * Math.Exp((e - leading) / Width))];
    }
}
