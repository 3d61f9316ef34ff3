namespace L0Notebooks;

/// <summary>
/// One state of Algorithms 1 to 4. With several objectives, f stands for their scalarisation φ(f₁, …, fₘ).
/// </summary>
public sealed record Iterate
{
    private readonly Vec? parts;

    internal Iterate(Vec x, Evaluation f, double lambda, Vec? parts = null, ParetoKind guarantee = ParetoKind.Unproven)
    {
        X = x;
        BaseValue = f.Value;
        Gradient = f.Gradient;
        Lambda = lambda;
        this.parts = parts;
        Guarantee = guarantee;
        Size = SupportKernels.Count(x);
        Residual = SupportKernels.ProjectedNorm(x, f.Gradient);
    }

    /// <summary>The number of steps taken, k.</summary>
    public int Index { get; private init; }

    /// <summary>The point.</summary>
    public Vec X { get; }

    /// <summary>f(x) + λ‖x‖₀.</summary>
    public double Value => BaseValue + Lambda * Size;

    /// <summary>f(x), without the ℓ0 term.</summary>
    public double BaseValue { get; }

    /// <summary>Each fᵢ(x) + λ‖x‖₀. A scalar problem has one.</summary>
    public Vec Objectives => [.. (parts ?? [BaseValue]).Select(f => f + Lambda * Size)];

    /// <summary>∇f(x), or in Algorithm 4 the subgradient Jᵀg.</summary>
    public Vec Gradient { get; }

    /// <summary>‖x‖₀.</summary>
    public int Size { get; }

    /// <summary>The coordinates in use.</summary>
    public Support Support => Support.Of(X);

    /// <summary>‖Ĩ∇f(x)‖, the distance of 0 from ∇f(x) + ∂‖·‖₀(x).</summary>
    public double Residual { get; }

    /// <summary>The step length t that led here, or 0 at the start.</summary>
    public double Step { get; private init; }

    /// <summary>Whether the value and the residual are finite. A run ends at the first iterate that is not.</summary>
    public bool IsFinite => double.IsFinite(BaseValue) && double.IsFinite(Residual);

    internal double Lambda { get; }

    /// <summary>What this point would be if it were stationary.</summary>
    internal ParetoKind Guarantee { get; }

    /// <summary>The index, point and value.</summary>
    public override string ToString() => FormattableString.Invariant($"k = {Index}: x = {X}, value {Value:G6}");

    internal Iterate After(Iterate previous, double step) => this with { Index = previous.Index + 1, Step = step };
}
