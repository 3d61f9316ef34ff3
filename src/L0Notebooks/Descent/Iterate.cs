namespace L0Notebooks;

/// <summary>
/// One state of Algorithms 1 to 4. With several objectives, f stands for their scalarisation φ(f₁, …, fₘ).
/// </summary>
public sealed record Iterate
{
    private readonly Vec? parts;
    private readonly Vec shortest;

    internal Iterate(Vec x, Evaluation f, double lambda, Vec? parts = null, Vec? shortest = null)
    {
        X = x;
        BaseValue = f.Value;
        Gradient = f.Gradient;
        Leading = f.Gradient;
        this.shortest = shortest ?? f.Gradient;
        Lambda = lambda;
        this.parts = parts;
        Size = SupportKernels.Count(x);
        Slope = SupportKernels.ProjectedNorm(x, f.Gradient);
        Residual = shortest is null ? Slope : SupportKernels.ProjectedNorm(x, shortest);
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

    /// <summary>∇f(x), or in Algorithm 4 the subgradient Jᵀg that the next step follows.</summary>
    public Vec Gradient { get; private init; }

    /// <summary>‖x‖₀.</summary>
    public int Size { get; }

    /// <summary>The coordinates in use.</summary>
    public Support Support => Support.Of(X);

    /// <summary>
    /// ‖Ĩ∇f(x)‖, the distance of 0 from ∇f(x) + ∂‖·‖₀(x). At a kink, ∇f(x) is the convex hull of the active gradients.
    /// </summary>
    public double Residual { get; }

    /// <summary>The step length t that led here, or 0 at the start.</summary>
    public double Step { get; private init; }

    /// <summary>Whether the value and the residual are finite. A run ends at the first iterate that is not.</summary>
    public bool IsFinite => double.IsFinite(BaseValue) && double.IsFinite(Residual);

    internal double Lambda { get; }

    /// <summary>‖Ĩg‖ for the gradient. It is the residual, except at a kink.</summary>
    internal double Slope { get; private init; }

    /// <summary>The gradient of the piece of f that is largest here, however near another is.</summary>
    internal Vec Leading { get; }

    /// <summary>With one objective, f.</summary>
    internal Objective? F { get; init; }

    /// <summary>With several objectives, what this point would be if it were stationary.</summary>
    internal Claim? Claim { get; init; }

    /// <summary>The residual below which the run that led here takes a point for a local minimiser.</summary>
    internal double Tolerance { get; init; } = Stopping.Tolerance;

    /// <summary>Whether the two agree in all that they show, whichever run they come from.</summary>
    public bool Equals(Iterate? other) => other is not null && Shown.Equals(other.Shown);

    /// <inheritdoc/>
    public override int GetHashCode() => Shown.GetHashCode();

    /// <summary>The index, point and value.</summary>
    public override string ToString() => FormattableString.Invariant($"k = {Index}: x = {X}, value {Value:G6}");

    /// <summary>This iterate, with the subgradient that is shortest on the support as its gradient.</summary>
    internal Iterate AlongKinks() => this with { Gradient = shortest, Slope = Residual };

    internal Iterate After(Iterate previous, double step) => this with { Index = previous.Index + 1, Step = step };

    private (int, double, Vec, double, Vec, double, Vec?) Shown => (Index, Step, X, BaseValue, Gradient, Lambda, parts);
}

/// <summary>What a stationary point is, provided that some objectives are convex.</summary>
internal sealed record Claim(ParetoKind Kind, ValueList<Objective> Objectives);
