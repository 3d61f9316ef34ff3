using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>A way to measure some atoms, and the most that it may give.</summary>
/// <param name="GroupsOf">Their groups with the costs of those, or null to count the atoms.</param>
/// <param name="Most">The limit.</param>
internal sealed record Measure(Func<Atom[], Grouping>? GroupsOf = null, double Most = double.PositiveInfinity)
{
    public double Size(Atom[] atoms) => GroupsOf?.Invoke(atoms) is { } groups
        ? groups.Cost([.. Indices.All(groups.Count).Select(groups.Members.Contains)])
        : atoms.Length;
}

/// <summary>
/// Minimise Loss(z) with z = Σ weight·column, over few atoms of a family. It is to a family what a
/// <see cref="LossProblem"/> is to a matrix, and <see cref="AtomSearch"/> solves it.
/// </summary>
/// <param name="Family">The columns.</param>
/// <param name="Loss">The loss, which may hold maxima.</param>
/// <param name="WeightsOf">The weights that an atom may have where it lies.</param>
internal sealed record AtomProblem(ColumnFamily Family, Loss Loss, Func<Atom, (double Least, double Most)> WeightsOf)
{
    /// <summary>The constraints on z, before anything is known of their multipliers.</summary>
    public ConstraintTerm[] Constraints { get; init; } = [];

    /// <summary>The limits on size, in the order in which they are brought about.</summary>
    public Measure[] Limits { get; init; } = [];

    /// <summary>Whether atoms of one kind and level stay together, and new atoms join them.</summary>
    public bool SharesLevels { get; init; }

    /// <summary>Any further rules on where atoms may be.</summary>
    public Confinement? Confinement { get; init; }

    /// <summary>The least distance between two atoms of one kind, and of one level if the family has levels.</summary>
    public double LeastDistance { get; init; }

    /// <summary>
    /// The standard deviation of an error in each parameter, which every atom has on its own. Moves and slides then
    /// minimise the loss that is to be expected, while a ceiling stays one on the loss with no error.
    /// </summary>
    public Vec? Errors { get; init; }

    public Selection Method { get; init; }

    public double Effort { get; init; } = 1;

    /// <summary>What the iterations of every slide are multiplied by, where they cost little.</summary>
    public int Thoroughness { get; init; } = 1;

    public int Seed { get; init; }

    /// <inheritdoc cref="LossProblem.Stop"/>
    public CancellationToken Stop { get; init; }

    public bool KeepsLimits(Atom[] atoms) => Limits.All(limit => limit.Size(atoms) <= limit.Most);

    /// <summary>The atom with the nearest last parameter that an answer may have.</summary>
    public Atom OnALevel(Atom atom) => Family.LevelsOf(atom.Kind) is { } levels
        ? atom.AtLevel(levels.MinBy(level => Math.Abs(level - atom.Level)))
        : atom;

    public bool IsOnALevel(Atom atom) =>
        Family.LevelsOf(atom.Kind) is not { } levels || Array.BinarySearch(levels, atom.Level) >= 0;
}
