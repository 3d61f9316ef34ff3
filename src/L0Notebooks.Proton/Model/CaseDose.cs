using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>A case's dose matrix in one scenario: given, or computed on a patient's grid when asked for.</summary>
internal sealed class CaseDose : IEquatable<CaseDose>
{
    private readonly Lazy<(LinearMap Matrix, ReachedDose Reached)> held;

    public CaseDose(LinearMap matrix)
        : this(matrix, ReachedDose.Of(matrix))
    {
    }

    public CaseDose(DoseSetup setup, DoseError error)
    {
        // An interrupt must not be remembered as the answer.
        held = new(() => new CaseDose(setup.GridMatrix(error)).held.Value, LazyThreadSafetyMode.PublicationOnly);
        (Rows, Columns) = ((int)setup.Grid.Count, setup.Spots.Count);
        Setup = setup;
        Error = error;
    }

    private CaseDose(LinearMap matrix, ReachedDose reached)
    {
        held = new((matrix, reached));
        (Rows, Columns) = (matrix.Rows, matrix.Columns);
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>What can compute this dose at any point, unless the matrix is all there is.</summary>
    public DoseSetup? Setup { get; }

    public DoseError Error { get; }

    public LinearMap Matrix => held.Value.Matrix;

    public ReachedDose Reached => held.Value.Reached;

    /// <summary>This dose with further rows after its own. Nothing is copied.</summary>
    public CaseDose Above(LinearMap more) => new(
        new StackedMap([Matrix, more]),
        new(new StackedMap([Reached.Map, more]), [.. Reached.RowOf, .. Enumerable.Range(Reached.Map.Rows, more.Rows)]));

    public bool Equals(CaseDose? other) => other is not null
        && (Rows, Columns) == (other.Rows, other.Columns)
        && ((Setup is not null && (Setup, Error) == (other.Setup, other.Error)) || Matrix.Equals(other.Matrix));

    public override bool Equals(object? obj) => Equals(obj as CaseDose);

    public override int GetHashCode() => HashCode.Combine(Rows, Columns);
}
