using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>Where atoms may slide to and where new ones may go, if that depends on the atoms that there are.</summary>
internal abstract class Confinement
{
    /// <summary>For each atom, the interval of each parameter in one slide.</summary>
    public abstract (double Least, double Most)[][] Boxes(Atom[] atoms);

    /// <summary>About so many atoms that may join some others.</summary>
    public abstract Atom[] Candidates(Atom[] atoms, int count, Generator random);
}
