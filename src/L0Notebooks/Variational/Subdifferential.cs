// Cong, Ding, Mordukhovich, Nguyen and Zhao: Theorem 3.1.
namespace L0Notebooks;

/// <summary>
/// The limiting subdifferential of ‖·‖₀ at a point: the vectors that are 0 on the point's support and free elsewhere.
/// It is a subspace, so λ‖·‖₀ has the same one for every λ &gt; 0. Get it from <see cref="L0.Subdifferential"/>.
/// </summary>
public sealed record Subdifferential
{
    private const int MostPrinted = 12;

    internal Subdifferential(Support support) => Support = support;

    /// <summary>The point's support, on which every subgradient is 0.</summary>
    public Support Support { get; }

    /// <summary>Whether v is a subgradient, or within the given distance of one.</summary>
    public bool Contains(Vec v, double tolerance = 0) =>
        Require.NonNegative(tolerance) == 0 ? Nearest(v) == v : Distance(v) <= tolerance;

    /// <summary>The subgradient nearest to v.</summary>
    public Vec Nearest(Vec v) => Require.Finite(v) - Support.Project(v);

    /// <summary>
    /// The distance from v to the set. For v = ∇f(x) it is also the distance of 0 from ∇f(x) + ∂‖·‖₀(x),
    /// which is 0 exactly at the stationary points.
    /// </summary>
    public double Distance(Vec v) => Support.Project(Require.Finite(v)).Norm;

    /// <summary>The set as a product of its first factors, such as ℝ × {0}.</summary>
    public override string ToString()
    {
        var first = Enumerable.Range(0, Support.Dimension).Take(MostPrinted);
        var factors = first.Select(i => Support.Contains(i) ? "{0}" : "ℝ");
        var rest = Support.Dimension > MostPrinted ? $" × … {Support.Dimension} in all" : "";
        return string.Join(" × ", factors) + rest;
    }
}
