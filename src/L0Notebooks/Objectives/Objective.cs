namespace L0Notebooks;

/// <summary>A function's value and gradient at one point.</summary>
/// <param name="Value">f(x).</param>
/// <param name="Gradient">∇f(x), or at a kink a subgradient.</param>
public readonly record struct Evaluation(double Value, Vec Gradient);

/// <summary>A function f on ℝⁿ, smooth unless it is a formula with kinks. Build one with the static methods.</summary>
public abstract partial record Objective
{
    private protected Objective()
    {
    }

    /// <summary>The number of variables, n.</summary>
    public abstract int Dimension { get; }

    /// <summary>A Lipschitz constant L of the gradient, or null where none can be computed.</summary>
    public virtual double? Lipschitz => null;

    /// <summary>f(x).</summary>
    public double Value(Vec x) => ValueAt(Require.Count(Dimension, x));

    /// <summary>f(x) and ∇f(x).</summary>
    public Evaluation Evaluate(Vec x) => EvaluateAt(Require.Count(Dimension, x));

    /// <summary>Compares ∇f(x) with differences of f, which takes over twenty values for each coordinate.</summary>
    public GradientCheck CheckGradient(Vec x) => GradientCheck.Of(this, Require.Count(Dimension, Require.Finite(x)));

    /// <summary>Whether any of the gradient was written by the user, and so may be wrong.</summary>
    internal virtual bool HasSuppliedGradient => false;

    internal abstract Evaluation EvaluateAt(Vec x);

    internal virtual double ValueAt(Vec x) => EvaluateAt(x).Value;
}
