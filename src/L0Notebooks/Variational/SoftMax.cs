// Tseng and Bertsekas: the exponential method of multipliers.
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
        return Level + excess.Max() + Width * Math.Log(Exponentials(excess).Sum());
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

    // Measured from the top, so that none overflows.
    private Vec Exponentials(Vec excess)
    {
        var top = excess.Max();
        return [.. excess.Zip(Prior, (e, share) => share * Math.Exp((e - top) / Width))];
    }
}
