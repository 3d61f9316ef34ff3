using System.Collections.Immutable;
using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>The multipliers of a maximum: the share of each face, and the odds of the kinks within them.</summary>
internal sealed record Multipliers(Vec Shares, Vec Odds);

/// <summary>What a search remembers from one step to the next, beside its point.</summary>
/// <param name="Random">The state of the random moves.</param>
/// <param name="Promise">For each variable, from 0 to 1, how lately and how strongly it was wanted.</param>
/// <param name="Twins">For each variable that has been in use, the columns most like its own.</param>
/// <param name="DropCosts">What dropping each bundle of groups cost when last tried. It changes slowly.</param>
internal sealed record Memory(
    RandomState Random,
    double[] Promise,
    ImmutableDictionary<int, int[]> Twins,
    ImmutableDictionary<string, double> DropCosts)
{
    /// <summary>Where the objective is a maximum, its multipliers as last revised.</summary>
    public Multipliers? Multipliers { get; init; }

    /// <summary>The constraints of an augmented Lagrangian, with their multipliers as last revised.</summary>
    public ConstraintTerm[] Constraints { get; init; } = [];

    /// <summary>A point, and the one with the same groups and fewer variables that stands for it.</summary>
    public (double[] Whole, double[] Thin)? Thinned { get; init; }

    public static Memory Fresh(SearchProblem problem) => new(new(problem.Seed), new double[problem.Dimension], [], []);
}
