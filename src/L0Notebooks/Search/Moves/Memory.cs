using System.Collections.Immutable;
using L0Notebooks.Numerics;

namespace L0Notebooks;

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
    public static Memory Fresh(SearchProblem problem) => new(new(problem.Seed), new double[problem.Dimension], [], []);
}
