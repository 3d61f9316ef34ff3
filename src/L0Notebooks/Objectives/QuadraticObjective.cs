using L0Notebooks.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks;

public abstract partial record Objective
{
    /// <summary>f(x) = xᵀHx − 2bᵀx + constant, for a dense or sparse H. Only the symmetric part of H counts.</summary>
    public static Objective Quadratic(Matrix<double> h, Vec b, double constant = 0)
    {
        ArgumentNullException.ThrowIfNull(h);
        Require.That(h.RowCount == h.ColumnCount, $"h must be square, but is {h.RowCount} × {h.ColumnCount}.");
        LinearMap symmetric = (h + h.Transpose()) / 2;
        Require.Count(h.RowCount, Require.Finite(b), nameof(b));
        return new QuadraticObjective(symmetric, b, Require.Finite(constant));
    }
}

/// <summary>f(x) = xᵀHx − 2bᵀx + c.</summary>
internal sealed record QuadraticObjective : Objective
{
    private readonly (LinearMap H, Vec B, double C) terms;
    private readonly Lazy<double> lipschitz;
    private readonly Lazy<bool> isConvex;

    public QuadraticObjective(LinearMap h, Vec b, double c)
    {
        terms = (h, b, c);
        lipschitz = new(() => 2 * Spectrum.Radius(h.Rows, h.Multiply));
        isConvex = new(() => ConvexityProbe.IsSemidefinite(this) is true);
    }

    public override int Dimension => terms.B.Count;

    public override double? Lipschitz => lipschitz.Value;

    internal override bool IsQuadratic => true;

    internal override bool IsKnownConvex => isConvex.Value;

    public bool Equals(QuadraticObjective? other) => other is not null && terms.Equals(other.terms);

    public override int GetHashCode() => terms.GetHashCode();

    public override string ToString() => $"A quadratic in {Dimension} variables";

    internal override Evaluation EvaluateAt(Vec x)
    {
        var half = terms.H.Times(x) - terms.B;
        return new(x.Dot(half - terms.B) + terms.C, 2 * half);
    }

    internal override Func<int, double[]> HessianAt(Vec x) => j => terms.H.Multiply((2 * Vec.Axis(Dimension, j)).Raw);

    internal override (Objective Varying, double Constant) SplitConstant() =>
        (new QuadraticObjective(terms.H, terms.B, 0), terms.C);

    internal override IEnumerable<Residue[]> ExactColumns(int[] variables) =>
        variables.Select(j => Residue.Column(terms.H, j).Append(Residue.Of(terms.B[j])).ToArray());
}
