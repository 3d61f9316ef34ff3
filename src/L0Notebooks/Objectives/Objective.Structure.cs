namespace L0Notebooks;

// What is known of an objective beyond its values and gradients.
public abstract partial record Objective
{
    /// <summary>Whether f is known to be a quadratic.</summary>
    internal virtual bool IsQuadratic => false;

    /// <summary>f less any constant that it is known to add, which would only cost its differences digits.</summary>
    internal virtual (Objective Varying, double Constant) SplitConstant() => (this, 0);
}
