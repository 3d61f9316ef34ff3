namespace L0Notebooks;

public abstract partial record Objective
{
    /// <summary>A function given by its value and gradient. Both must be pure.</summary>
    /// <param name="dimension">The number of variables.</param>
    /// <param name="value">f(x).</param>
    /// <param name="gradient">∇f(x).</param>
    /// <param name="lipschitz">A Lipschitz constant of the gradient, if one is known.</param>
    public static Objective Of(
        int dimension, Func<Vec, double> value, Func<Vec, Vec> gradient, double? lipschitz = null)
    {
        ArgumentNullException.ThrowIfNull(value);
        ArgumentNullException.ThrowIfNull(gradient);
        Require.AtLeast(1, dimension);
        if (lipschitz is { } known)
        {
            Require.NonNegative(known, nameof(lipschitz));
        }

        return new Supplied(dimension, value, gradient, lipschitz);
    }

    private sealed record Supplied(int Variables, Func<Vec, double> F, Func<Vec, Vec> Gradient, double? L) : Objective
    {
        public override int Dimension => Variables;

        public override double? Lipschitz => L;

        internal override bool HasSuppliedGradient => true;

        public override string ToString() => $"A function of {Dimension} variables";

        internal override Evaluation EvaluateAt(Vec x) =>
            new(F(x), Require.Count(Dimension, Gradient(x), "The gradient"));

        internal override double ValueAt(Vec x) => F(x);
    }
}
