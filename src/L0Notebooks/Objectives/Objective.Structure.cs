using L0Notebooks.Numerics;

namespace L0Notebooks;

// What is known of an objective beyond its values and gradients.
public abstract partial record Objective
{
    /// <summary>Whether f is known to be a quadratic.</summary>
    internal virtual bool IsQuadratic => false;

    /// <summary>f less any constant that it is known to add, which would only cost its differences digits.</summary>
    internal virtual (Objective Varying, double Constant) SplitConstant() => (this, 0);

    /// <summary>
    /// For a quadratic, a column with no rounding for each of some variables. A combination of the columns is zero
    /// only if moving the variables in that combination never changes f.
    /// </summary>
    internal virtual IEnumerable<Residue[]> ExactColumns(int[] variables) =>
        throw new InvalidOperationException("Only a quadratic has exact columns.");
}
