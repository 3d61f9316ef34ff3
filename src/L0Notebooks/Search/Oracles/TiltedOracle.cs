using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>An oracle plus the linear term tiltᵀx, which is an ℓ1 penalty within one orthant.</summary>
internal sealed class TiltedOracle(Oracle inner, double[] tilt) : Oracle
{
    public override Objective F => inner.F;

    // Where the Hessian is singular a linear term has no minimum, so the model needs the damping of a curved one.
    public override bool IsQuadratic => false;

    public override bool IsCurved => inner.IsCurved;

    public override bool IsBuiltIn => inner.IsBuiltIn;

    public override double Value(double[] x, Scratch scratch) =>
        inner.Value(x, scratch) + Kernels.Widest.Dot(tilt, 0, x);

    public override double[] Gradient(double[] x, Scratch scratch, int[]? columns = null) =>
        [.. inner.Gradient(x, scratch, columns).Select((g, i) => g + tilt[columns?[i] ?? i])];

    public override double[] Scales(Scratch scratch) => inner.Scales(scratch);

    public override SumOfSquares? Squares(double[] x, int[] columns, Scratch scratch) =>
        inner.Squares(x, columns, scratch) is { } model
            ? model with { Slope = (Vec.Own(model.Slope) + Vec.Own(tilt.Pick(columns))).Raw }
            : null;

    public override Expansion Expand(double[] x, int[] columns, int slacks, Triangle hessian, Scratch scratch)
    {
        var expansion = inner.Expand(x, columns, slacks, hessian, scratch);
        var slope = expansion.Slope.Select((g, i) => i < columns.Length ? g + tilt[expansion.Columns[i]] : g);
        return expansion with { Slope = [.. slope] };
    }
}
