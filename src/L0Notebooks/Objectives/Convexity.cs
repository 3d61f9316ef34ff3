namespace L0Notebooks;

/// <summary>What is known of the objectives' convexity, on which every guarantee rests.</summary>
public enum Convexity
{
    /// <summary>An objective was seen to curve downwards, so nothing is guaranteed.</summary>
    Disproved,

    /// <summary>It does not follow from how they were built, but no probe around the point found otherwise.</summary>
    NotDisproved,

    /// <summary>Every objective is convex by how it was built.</summary>
    Known,
}
