namespace L0Notebooks;

/// <summary>The Gerstewitz functions from which a term that all objectives share can be taken out.</summary>
internal static class Scalarisations
{
    /// <summary>φ for some weights, which are scaled to sum to 1.</summary>
    public static Gerstewitz WeightedSum(Vec weights, int objectives)
    {
        Require.Count(objectives, Require.Finite(weights), nameof(weights));
        Require.That(
            weights.Min() >= 0 && weights.Max() > 0,
            $"The weights must not be negative or all 0, but are {weights}.");
        return Gerstewitz.HalfSpace(double.IsFinite(weights.Sum()) ? weights : 1 / weights.Max() * weights);
    }

    /// <summary>φ, or an error that says why it cannot combine so many objectives.</summary>
    public static Gerstewitz Checked(Gerstewitz phi, int objectives)
    {
        ArgumentNullException.ThrowIfNull(phi);
        Require.That(
            phi.Dimension == objectives, $"φ takes {phi.Dimension} objectives, but the problem has {objectives}.");
        Require.That(
            phi.Direction.All(k => k == 1),
            $"‖x‖₀ can be taken out of φ only for k⁰ = (1, …, 1), but k⁰ = {phi.Direction}.");
        Require.That(phi.IsMonotone, $"The set breaks A − ℝᵐ₊ ⊂ A, so a lower φ would not mean better objectives.");
        return phi;
    }
}
