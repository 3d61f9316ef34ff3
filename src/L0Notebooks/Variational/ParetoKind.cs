namespace L0Notebooks;

/// <summary>What is known of a point's local Pareto optimality, for convex objectives.</summary>
public enum ParetoKind
{
    /// <summary>Nothing is claimed.</summary>
    Unproven,

    /// <summary>No point nearby is better in every objective.</summary>
    WeakPareto,

    /// <summary>No point nearby is better in one objective and no worse in the rest.</summary>
    Pareto,
}
