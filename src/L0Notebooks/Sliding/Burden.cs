namespace L0Notebooks;

/// <summary>
/// A constraint on the atoms' weights themselves, as a term of an augmented Lagrangian. A
/// <see cref="ConstraintTerm"/> sees only their sum.
/// </summary>
internal abstract record Burden
{
    public static Burden None { get; } = new Nothing();

    public abstract double Value(Atom[] atoms);

    /// <summary>At some atoms, the derivative of that value by the weight of any atom, a new one included.</summary>
    public abstract Func<Atom, double> Slopes(Atom[] atoms);

    public abstract bool Holds(Atom[] atoms);

    /// <summary>The term with its multipliers revised. It stiffens only if the atoms are to stay.</summary>
    public abstract Burden Revised(Atom[] atoms, bool mayStiffen);

    private sealed record Nothing : Burden
    {
        public override double Value(Atom[] atoms) => 0;

        public override Func<Atom, double> Slopes(Atom[] atoms) => _ => 0;

        public override bool Holds(Atom[] atoms) => true;

        public override Burden Revised(Atom[] atoms, bool mayStiffen) => this;
    }
}
