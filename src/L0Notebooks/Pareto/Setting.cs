using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>One way to combine the objectives, and the weights or the point that it was made from.</summary>
internal sealed record Setting(Gerstewitz Phi, Vec Vector)
{
    public Faces Faces { get; } = Phi.Faces ?? throw new ArgumentException(
        "Support search needs a polyhedral φ: a HalfSpace, an Orthant or a Polyhedron. "
        + "DescendGerstewitz takes a ConvexSet.");

    public static Setting OfWeights(Vec weights, int objectives) =>
        new(Scalarisations.WeightedSum(weights, objectives), weights);

    public static Setting OfReference(Vec reference, int objectives) =>
        new(Scalarisations.Checked(Gerstewitz.Orthant(reference), objectives), reference);

    /// <summary>The same, where an infinite coordinate leaves its objective free.</summary>
    public static Setting OfOpenReference(Vec reference)
    {
        var held = Indices.Where(reference.Count, i => double.IsFinite(reference[i]));
        Vec[] axes = [.. held.Select(i => Vec.Axis(reference.Count, i))];
        return new(Gerstewitz.Polyhedron(axes, reference.Raw.Pick(held)), reference);
    }
}
