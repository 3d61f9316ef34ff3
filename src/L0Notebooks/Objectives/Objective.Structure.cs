using L0Notebooks.Numerics;

namespace L0Notebooks;

// What is known of an objective beyond its values and gradients.
public abstract partial record Objective
{
    /// <summary>Whether f is known to be a quadratic.</summary>
    internal virtual bool IsQuadratic => false;

    /// <summary>Whether f is convex by how it was built.</summary>
    internal virtual bool IsKnownConvex => false;

    /// <summary>The operation of each kink that f is known to have.</summary>
    internal virtual Operation[] Kinks => [];

    /// <summary>For each of those, whether f rises with it. The others are not softened, which could raise f.</summary>
    internal virtual bool[] RisingKinks => [];

    /// <summary>f, or an error that names its kink and what cannot take it.</summary>
    internal Objective SmoothFor(string user) => Kinks is [var kink, ..]
        ? throw new ArgumentException(
            $"{user} needs a smooth objective, but this one uses Term.{kink}. DescendGerstewitz, and the searches, "
            + "sweeps and fronts of a SparseMultiobjectiveProblem, take kinks and any number of objectives.")
        : this;

    /// <summary>The gradient on the side that a direction leads to, of each kink that is within reach.</summary>
    internal virtual Vec GradientToward(Vec x, Vec direction, double reach) => EvaluateAt(x).Gradient;

    /// <summary>f with each of its <see cref="Kinks"/> softened.</summary>
    internal virtual SoftObjective Soften(ReadOnlySpan<SoftKink> kinks) => new(this, _ => []);

    /// <summary>The columns of the Hessian at x, where they can be had exactly.</summary>
    internal virtual Func<int, double[]>? HessianAt(Vec x) => null;

    /// <summary>f less any constant that it is known to add, which would only cost its differences digits.</summary>
    internal virtual (Objective Varying, double Constant) SplitConstant() => (this, 0);

    /// <summary>
    /// For a quadratic, a column with no rounding for each of some variables. A combination of the columns is zero
    /// only if moving the variables in that combination never changes f.
    /// </summary>
    internal virtual IEnumerable<Residue[]> ExactColumns(int[] variables) =>
        throw new InvalidOperationException("Only a quadratic has exact columns.");
}
