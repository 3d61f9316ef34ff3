// Cong, Ding, Mordukhovich, Nguyen and Zhao: the vector problem of Section 4 and its scalarisation in Section 6.
namespace L0Notebooks;

/// <summary>Minimise every fᵢ(x) + λ‖x‖₀ over ℝⁿ, in the Pareto order.</summary>
public sealed record MultiobjectiveProblem
{
    /// <summary>States the problem.</summary>
    /// <param name="objectives">The smooth parts. The paper's guarantees need them to be convex.</param>
    /// <param name="lambda">The price of each non-zero coordinate, in every objective.</param>
    public MultiobjectiveProblem(IEnumerable<Objective> objectives, double lambda = 1)
    {
        Objectives = Objective.OnOneSpace(objectives);
        Lambda = Require.Positive(lambda);
    }

    /// <summary>The smooth parts f₁, …, fₘ.</summary>
    public ValueList<Objective> Objectives { get; }

    /// <summary>The price of each non-zero coordinate, λ.</summary>
    public double Lambda { get; }

    /// <summary>The number of variables, n.</summary>
    public int Dimension => Objectives[0].Dimension;

    /// <summary>The largest Lipschitz constant of the gradients, or null where one is not known.</summary>
    public double? Lipschitz => Objectives.All(f => f.Lipschitz is not null) ? Objectives.Max(f => f.Lipschitz) : null;

    /// <summary>Each fᵢ(x) + λ‖x‖₀.</summary>
    public Vec Values(Vec x) => [.. Objectives.Select(f => Lambda * L0.Norm(x) + f.Value(x))];

    /// <summary>The state at x under a weighted sum, from which Algorithm 3 can step.</summary>
    public Iterate At(Vec weights, Vec x) => At(Algorithm3.Sum(this, weights), x);

    /// <summary>The state at x under a Gerstewitz function, from which Algorithm 4 can step.</summary>
    public Iterate At(Gerstewitz phi, Vec x) =>
        Evaluate(Admit(phi), Require.Count(Dimension, Require.Finite(x), nameof(x)));

    internal Gerstewitz Admit(Gerstewitz phi)
    {
        ArgumentNullException.ThrowIfNull(phi);
        Require.That(
            phi.Dimension == Objectives.Count,
            $"φ takes {phi.Dimension} objectives, but the problem has {Objectives.Count}.");
        Require.That(
            phi.Direction.All(k => k == 1),
            $"‖x‖₀ can be taken out of φ only for k⁰ = (1, …, 1), but k⁰ = {phi.Direction}.");
        Require.That(phi.IsMonotone, $"The set breaks A − ℝᵐ₊ ⊂ A, so a lower φ would not mean better objectives.");
        return phi;
    }

    internal Iterate Evaluate(Gerstewitz phi, Vec x)
    {
        var parts = Array.ConvertAll(Objectives.Raw, f => f.EvaluateAt(x));
        var y = Vec.Own(Array.ConvertAll(parts, part => part.Value));
        var value = y.IsFinite ? phi.ValueAt(y) : double.PositiveInfinity;
        var weights = double.IsFinite(value) ? phi.SubgradientAt(y) : Vec.Zero(y.Count);
        return new(x, new(value, Objective.CombineGradients(weights, parts)), Lambda, y, phi.Guarantee);
    }

    internal IEnumerable<Iterate> Unfold(Gerstewitz phi, Vec start, StepRule step, double zeroTolerance)
    {
        Iterate Scalarised(Vec x) => Evaluate(phi, x);
        Iterate Next(Iterate at) => Run.WithinSupport(step, at, Scalarised, zeroTolerance);
        return Run.Unfold(Dimension, start, zeroTolerance, Scalarised, Next);
    }
}
