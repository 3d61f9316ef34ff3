// Cong, Ding, Mordukhovich, Nguyen and Zhao: Section 5.
namespace L0Notebooks;

/// <summary>
/// The Gerstewitz function φ(y) = inf {t : y ∈ t k⁰ + A} of a closed convex set A and a direction k⁰, by default
/// (1, …, 1). The pair must satisfy A − ℝ₊k⁰ ⊂ A, and A must hold no line parallel to k⁰.
/// </summary>
public abstract partial record Gerstewitz
{
    private Gerstewitz(int dimension, Vec? direction)
    {
        Require.That(dimension > 0, $"The set needs at least one coordinate.");
        direction ??= Vec.Filled(dimension, 1);
        Require.Count(dimension, direction);
        Direction = Require.Finite(direction);
        Require.That(L0.Norm(Direction) > 0, $"The direction k⁰ must not be 0.");
    }

    /// <summary>The direction k⁰ along which A slides.</summary>
    public Vec Direction { get; }

    /// <summary>The number of objectives, m.</summary>
    public int Dimension => Direction.Count;

    /// <summary>A Lipschitz modulus of φ, or null where φ has none or none can be computed.</summary>
    public abstract double? Lipschitz { get; }

    /// <summary>Whether A − ℝᵐ₊ ⊂ A, so that lowering an objective never raises φ.</summary>
    public abstract bool IsMonotone { get; }

    /// <summary>What a local minimiser of φ is known to be for the objectives that φ combines.</summary>
    public virtual ParetoKind Guarantee => IsMonotone ? ParetoKind.WeakPareto : ParetoKind.Unproven;

    /// <summary>φ(y), which is +∞ where no shift of A along k⁰ reaches y.</summary>
    public double Value(Vec y) => ValueAt(Checked(y));

    /// <summary>One subgradient of φ at y. Its inner product with k⁰ is 1.</summary>
    public Vec Subgradient(Vec y)
    {
        Require.That(double.IsFinite(Value(y)), $"φ is infinite at {y}, so it has no subgradient there.");
        return SubgradientAt(y);
    }

    /// <summary>φ as the largest of some affine functions, where it is that.</summary>
    internal virtual Faces? Faces => null;

    internal abstract double ValueAt(Vec y);

    internal abstract Vec SubgradientAt(Vec y);

    private static ArgumentException Escapes(Vec direction, string evidence) =>
        new($"The pair breaks A − ℝ₊k⁰ ⊂ A for k⁰ = {direction}: {evidence}.");

    private static ArgumentException HoldsLine(Vec direction) =>
        new($"A holds a line parallel to k⁰ = {direction}, so φ would be −∞.");

    private Vec Checked(Vec y) => Require.Count(Dimension, Require.Finite(y), nameof(y));
}
