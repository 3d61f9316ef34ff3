using L0Notebooks.Numerics;

namespace L0Notebooks;

public abstract partial record Objective
{
    /// <summary>A formula in one variable, with its exact gradient.</summary>
    public static Objective Of(Func<Term, Term> formula)
    {
        ArgumentNullException.ThrowIfNull(formula);
        return Of(1, x => formula(x[0]));
    }

    /// <summary>A formula in two variables, with its exact gradient.</summary>
    public static Objective Of(Func<Term, Term, Term> formula)
    {
        ArgumentNullException.ThrowIfNull(formula);
        return Of(2, x => formula(x[0], x[1]));
    }

    /// <summary>A formula in three variables, with its exact gradient.</summary>
    public static Objective Of(Func<Term, Term, Term, Term> formula)
    {
        ArgumentNullException.ThrowIfNull(formula);
        return Of(3, x => formula(x[0], x[1], x[2]));
    }

    /// <summary>
    /// A formula in any number of variables, with its exact gradient at a small multiple of the cost of its value.
    /// The lambda runs once, here, so later changes to the data that it captured have no effect.
    /// A formula built as a polynomial of degree 2 or less has its <see cref="Lipschitz"/> constant computed.
    /// </summary>
    public static Objective Of(int dimension, Func<IReadOnlyList<Term>, Term> formula)
    {
        ArgumentNullException.ThrowIfNull(formula);
        return new Formula(Tape.Record(Require.AtLeast(1, dimension), formula));
    }

    private sealed record Formula : Objective
    {
        // Far from the origin the linear part of the gradient no longer hides the quadratic part in rounding.
        private const double Far = 1L << 40;

        private readonly Tape tape;
        private readonly Lazy<double?> lipschitz;
        private readonly Lazy<List<Shape>> shapes;
        private readonly Lazy<bool> isConvex;

        public Formula(Tape tape)
        {
            this.tape = tape;
            IsQuadratic = tape.IsQuadratic;
            lipschitz = new(() => IsQuadratic ? HessianNorm() : null);
            shapes = new(() => Shape.Of(tape));
            isConvex = new(() => shapes.Value[tape.Result].IsConvex || ConvexityProbe.IsSemidefinite(this) is true);
            Kinks = [.. tape.Code.Select(step => step.Operation).Where(kind => kind is Operation.Abs or Operation.Max)];
        }

        public override int Dimension => tape.Dimension;

        public override double? Lipschitz => lipschitz.Value;

        internal override bool IsQuadratic { get; }

        internal override bool IsKnownConvex => isConvex.Value;

        internal override Operation[] Kinks { get; }

        internal override bool[] RisingKinks => Kinks is [] ? [] : Monotonicity.RisingKinks(tape, shapes.Value);

        public bool Equals(Formula? other) => tape == other?.tape;

        public override int GetHashCode() => tape.GetHashCode();

        public override string ToString() => FormulaText.Of(tape);

        internal override Evaluation EvaluateAt(Vec x) => tape.Evaluate(x);

        internal override double ValueAt(Vec x) => tape.Value(x);

        internal override Vec GradientToward(Vec x, Vec direction, double reach) =>
            OneSidedGradient.Of(tape, x, direction, reach);

        internal override SoftObjective Soften(ReadOnlySpan<SoftKink> kinks)
        {
            var (soft, odds) = SoftKinks.Rewrite(tape, shapes.Value, kinks);
            return new(new Formula(soft), x => soft.Values(x).Pick(odds));
        }

        internal override Func<int, double[]> HessianAt(Vec x) => new SecondDerivatives(tape, x).Column;

        internal override (Objective Varying, double Constant) SplitConstant()
        {
            var (varying, constant) = AddedConstants.Split(tape);
            return (new Formula(varying), constant);
        }

        internal override IEnumerable<Residue[]> ExactColumns(int[] variables) => ExactSlopes.Of(tape, variables);

        private double? HessianNorm()
        {
            var linear = tape.Evaluate(Vec.Zero(Dimension)).Gradient;
            return Times(Vec.Filled(Dimension, 1)).IsFinite ? Spectrum.Radius(Dimension, v => Times(v).Raw) : null;

            Vec Times(Vec v) => 1 / Far * (tape.Evaluate(Far * v).Gradient - linear);
        }
    }
}
