namespace L0Notebooks;

/// <summary>
/// A search for the least size under a ceiling. In each stage the last state has the smallest answer, if there is any.
/// </summary>
internal interface IFewest
{
    /// <summary>A first answer.</summary>
    IEnumerable<AtomState> Approach(AtomState start);

    /// <summary>From an answer to smaller ones.</summary>
    IEnumerable<AtomState> Refine(AtomState start);

    /// <summary>From an answer to a like problem, to an answer of about its size.</summary>
    IEnumerable<AtomState> Mend(AtomState start);

    /// <summary>Ever smaller answers, for as long as there are any.</summary>
    IEnumerable<AtomState> Front(AtomState start);
}
