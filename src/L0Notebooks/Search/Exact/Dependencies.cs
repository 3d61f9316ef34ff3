using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// Tells a variable that adds exactly nothing, such as a repeated column, from one that only seems to in doubles and
/// could hide any gain. It remembers what it has worked out, so it belongs to one enumeration.
/// </summary>
internal sealed class Dependencies(ProofProblem problem, CancellationToken stop)
{
    // A smaller coefficient, between columns of unit norm, is taken for rounding error at the first attempt.
    private const double LeastCoefficient = 1e-6;

    // The most multiplications that one exact test may take.
    private const double MostOperations = 1e8;

    // The rows of a least-squares problem that count.
    private readonly int? rows = problem.LeastSquares?.Loss.CurvatureBound?.Count(curvature => curvature != 0);

    // The sets that are known to be exactly dependent, under each of their members.
    private readonly Dictionary<int, List<int[]>> circuits = [];

    // The sets that looked dependent and were not.
    private readonly HashSet<ValueList<int>> impostors = [];

    /// <summary>Whether so many independent columns span every other, there being no more rows.</summary>
    public bool FillRows(int count) => problem.LeastSquares is { Ridge: null } && count >= rows;

    /// <summary>Whether a variable is known for certain to add nothing to some independent ones.</summary>
    public bool IsRedundant(int variable, int[] basis)
    {
        var known = circuits.GetValueOrDefault(variable, []);
        if (FillRows(basis.Length) || known.Any(circuit => circuit.All(j => j == variable || basis.Contains(j))))
        {
            return true;
        }

        int[] likely = [.. Needed(variable, basis).Append(variable).Order()];
        if (impostors.Contains(new(likely)))
        {
            return false;
        }

        if (AreDependent(likely))
        {
            Remember(likely);
            return true;
        }

        // The fit may have missed a member whose part is tiny.
        if (likely.Length <= basis.Length && AreDependent([.. basis, variable]))
        {
            return true;
        }

        impostors.Add(new(likely));
        return false;
    }

    // The members of the basis that take part when the variable's column is fitted by it. Centring leaves an
    // intercept a part too small to see, so what is always in counts regardless.
    private IEnumerable<int> Needed(int variable, int[] basis)
    {
        var hessian = problem.Hessian;
        var factor = problem.Block(basis);
        Cholesky.Factor(factor);
        var coefficients = Cholesky.Solve(factor, Array.ConvertAll(basis, j => hessian[j, variable]));
        var least = LeastCoefficient * Math.Sqrt(hessian[variable, variable]);
        var charged = problem.Search.Region.Charged;
        return basis.Where((j, i) => !charged[j] || Math.Abs(coefficients[i]) * Math.Sqrt(hessian[j, j]) > least);
    }

    private bool AreDependent(int[] variables)
    {
        var operations = (double)(rows ?? problem.Search.Dimension) * variables.Length * variables.Length;
        return operations <= MostOperations && Residue.AreDependent(problem.F.ExactColumns(variables), stop);
    }

    private void Remember(int[] circuit)
    {
        foreach (var member in circuit)
        {
            circuits[member] = [.. circuits.GetValueOrDefault(member, []), circuit];
        }
    }
}
