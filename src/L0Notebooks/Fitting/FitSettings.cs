namespace L0Notebooks;

/// <summary>How a model's size is chosen.</summary>
public enum SizeCriterion
{
    /// <summary>k-fold cross-validation.</summary>
    CrossValidation,

    /// <summary>The Bayesian information criterion.</summary>
    Bic,

    /// <summary>The extended BIC with γ = 1, for very wide data.</summary>
    ExtendedBic,
}

/// <summary>What to ask of a whole fit: a path and a choice of size, and if wanted, answers for λ and proofs.</summary>
public sealed record FitSettings
{
    /// <summary>A path up to a size, with the size chosen by 5-fold cross-validation.</summary>
    public FitSettings(int maxSize) => MaxSize = Require.AtLeast(1, maxSize);

    /// <summary>The largest size.</summary>
    public int MaxSize { get; }

    /// <summary>How the size is chosen.</summary>
    public SizeCriterion Criterion
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new ArgumentException($"{value} is no criterion.");
    }

    /// <summary>The folds of cross-validation.</summary>
    public int Folds { get; init => field = Require.AtLeast(2, value, nameof(Folds)); } = 5;

    /// <summary>The prices λ for which the best model for loss + λ·size is found too.</summary>
    public Vec Lambdas
    {
        get;
        init => field = [.. Require.Finite(value, nameof(Lambdas)).Select(lambda => Require.NonNegative(lambda))];
    } = [];

    /// <summary>Whether each size is proven optimal by branch and bound.</summary>
    public bool Exact { get; init; }

    /// <summary>The nodes after which the proof of a size is given up, or null for no limit.</summary>
    public long? MaxNodes { get; init; }
}
