using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>The oracle of an objective that offers gradients. Hessians come from their differences.</summary>
/// <param name="f">The objective.</param>
/// <param name="scales">Each variable's scale.</param>
/// <param name="upper">The bounds that no difference may pass.</param>
/// <param name="prefersExact">Whether to take exact Hessians where f has them, as a narrow kink needs.</param>
internal sealed class GradientOracle(Objective f, VariableScale[] scales, double[] upper, bool prefersExact = false)
    : Oracle
{
    // In a variable's own lengths: short enough for the curvature to be local, long enough to outweigh rounding.
    private const double ShortStep = 1e-6;

    // A quadratic's difference is exact at any distance, and from this far its linear part adds no rounding.
    private const double LongStep = 1L << 40;

    private readonly double[]? slopeAtZero = f.IsQuadratic ? f.EvaluateAt(Vec.Zero(f.Dimension)).Gradient.Raw : null;

    public override Objective F => f;

    public override bool IsQuadratic => slopeAtZero is not null;

    public override bool IsCurved => !IsQuadratic;

    public override bool IsBuiltIn => false;

    /// <summary>The oracle of a related objective, which keeps this one's scales.</summary>
    public GradientOracle For(Objective other) => new(other, scales, upper, prefersExact);

    public override double Value(double[] x, Scratch scratch)
    {
        scratch.Stop.ThrowIfCancellationRequested();
        return f.ValueAt(Vec.Own(x));
    }

    public override double[] Gradient(double[] x, Scratch scratch, int[]? columns = null)
    {
        scratch.Stop.ThrowIfCancellationRequested();
        var gradient = f.EvaluateAt(Vec.Own(x)).Gradient;
        return columns is null ? gradient.ToArray() : gradient.Raw.Pick(columns);
    }

    public override double[] Scales(Scratch scratch) => Array.ConvertAll(scales, scale => scale.Curvature);

    public override Expansion Expand(double[] x, int[] columns, int slacks, Triangle hessian, Scratch scratch)
    {
        var gradient = Gradient(x, scratch);
        var lengths = Array.ConvertAll(columns, j => Math.Max(scales[j].Length, Math.Abs(x[j])));
        var exact = prefersExact && IsCurved ? f.HessianAt(Vec.Own(x)) : null;
        hessian.Reset(columns.Length);
        for (var i = 0; i < columns.Length; i++)
        {
            scratch.Stop.ThrowIfCancellationRequested();
            var column = exact?.Invoke(columns[i]) ?? HessianColumn(x, gradient, columns[i], lengths[i], scratch);
            for (var j = 0; j < columns.Length; j++)
            {
                // Each entry off the diagonal is met twice, which averages its two estimates.
                var entry = column[columns[j]] / (i == j ? 1 : 2);
                hessian[i, j] += double.IsFinite(entry) ? entry : 0;
            }
        }

        return new(columns, gradient.Pick(columns), [], lengths);
    }

    private double[] HessianColumn(double[] x, double[] gradient, int j, double length, Scratch scratch)
    {
        if (slopeAtZero is not null)
        {
            var far = Math.ScaleB(LongStep, Math.ILogB(scales[j].Length));
            return scratch.ConstantColumn(this, j, () =>
                Difference(new double[x.Length], slopeAtZero, j, far, scratch));
        }

        var step = ShortStep * length;
        return Difference(x, gradient, j, x[j] + step <= upper[j] ? step : -step, scratch);
    }

    private double[] Difference(double[] x, double[] gradient, int j, double step, Scratch scratch)
    {
        var moved = x.ToArray();
        moved[j] += step;
        var change = Vec.Own(Gradient(moved, scratch)) - Vec.Own(gradient);
        return (1 / (moved[j] - x[j]) * change).Raw;
    }
}
