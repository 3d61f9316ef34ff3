using L0Notebooks.Numerics;

namespace L0Notebooks;

public abstract partial record Objective
{
    /// <summary>f(x) = ‖Ax − y‖², for a dense or sparse matrix.</summary>
    public static Objective LeastSquares(LinearMap a, Vec y)
    {
        ArgumentNullException.ThrowIfNull(a);
        return new MatrixObjective(a, new SquaredLoss(Require.Count(a.Rows, Require.Finite(y), nameof(y)), Vec.Filled(a.Rows, 1)));
    }
}

/// <summary>f(x) = loss(Ax) + Σ ridgeⱼ·xⱼ².</summary>
internal sealed record MatrixObjective : Objective
{
    private readonly Lazy<double?> lipschitz;

    public MatrixObjective(LinearMap map, Loss loss, Vec? ridge = null)
    {
        (Map, Loss, Ridge) = (map, loss, ridge);
        lipschitz = new(() => loss.CurvatureBound is { } bound
            ? Spectrum.Radius(map.Columns, v => map.MultiplyTransposed([.. map.Multiply(v).Zip(bound, (z, d) => z * d)])) + 2 * (ridge?.Max() ?? 0)
            : null);
    }

    public LinearMap Map { get; }

    public Loss Loss { get; }

    public Vec? Ridge { get; }

    public override int Dimension => Map.Columns;

    public override double? Lipschitz => lipschitz.Value;

    internal override bool IsQuadratic => Loss.IsQuadratic;

    public bool Equals(MatrixObjective? other) => other is not null && (Map, Loss, Ridge).Equals((other.Map, other.Loss, other.Ridge));

    public override int GetHashCode() => Map.GetHashCode();

    public override string ToString() => $"A loss over a {Map}";

    internal override Evaluation EvaluateAt(Vec x)
    {
        var surface = Open();
        return new(surface.Value(x.Raw), Vec.Own(surface.Gradient(x.Raw)));
    }

    internal override double ValueAt(Vec x) => Open().Value(x.Raw);

    internal override Surface Open() => new MatrixSurface(this);
}
