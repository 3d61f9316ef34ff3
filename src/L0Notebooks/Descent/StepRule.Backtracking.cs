// Enforces by search the inequality that t < 1/L gives in Theorem 8.1 of Cong, Ding, Mordukhovich, Nguyen and Zhao.
namespace L0Notebooks;

public abstract partial record StepRule
{
    /// <summary>
    /// Halves the length until f falls by at least t‖Ĩ∇f‖²/2, starting from twice the last length. It needs no L, but f
    /// must be smooth.
    /// </summary>
    /// <param name="first">The length that the first step tries.</param>
    public static StepRule Backtracking(double first = 1) => new Halving(Require.Positive(first));

    internal bool NeedsSmoothness => this is Halving;

    private sealed record Halving(double First) : StepRule
    {
        // A change in f below this share of its size may be rounding alone.
        private const double RelativeRounding = 1e-10;

        internal override Iterate Take(
            Iterate at, double slope, Func<double, Vec> move, Func<Vec, Iterate> evaluate, double zeroTolerance)
        {
            for (var t = LengthAt(at, slope); t > 0; t /= 2)
            {
                var x = move(t);
                if (x == at.X)
                {
                    break;
                }

                var trial = evaluate(x);
                if (trial.IsFinite && Decreases(at, trial, t * slope * slope / 2))
                {
                    var snapped = SupportKernels.Snap(x, zeroTolerance);
                    var next = snapped == x ? trial : evaluate(snapped);
                    return next.After(at, t);
                }
            }

            return at.After(at, 0);
        }

        private protected override double LengthAt(Iterate at, double slope) =>
            at.Step > 0 ? Math.Min(2 * at.Step, double.MaxValue) : First;

        // Near a minimiser the decrease is smaller than the rounding of f. There the new gradient proves it instead,
        // for a convex f.
        private static bool Decreases(Iterate at, Iterate trial, double wanted)
        {
            var gained = at.BaseValue - trial.BaseValue;
            var rounding = RelativeRounding * (1 + Math.Abs(at.BaseValue));
            if (wanted > rounding)
            {
                return gained >= wanted;
            }

            return gained >= -rounding && trial.Gradient.Dot(at.X - trial.X) >= wanted;
        }
    }
}
