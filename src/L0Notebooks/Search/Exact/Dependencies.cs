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

    // The rows that count.
    private readonly int[] rows = Indices.NonZero(problem.LeastSquares?.Loss.CurvatureBound ?? []);

    // The small sets that are known to be exactly dependent, under each of their members.
    private readonly Dictionary<int, List<int[]>> circuits = [];

    /// <summary>Whether so many independent columns span every other, there being no more rows.</summary>
    public bool FillRows(int count) => problem.LeastSquares is { Ridge: null } && count >= rows.Length;

    /// <summary>Whether a variable is known for certain to add nothing to some independent ones.</summary>
    public bool IsRedundant(int variable, int[] basis)
    {
        if (problem.LeastSquares is not { } f)
        {
            return problem.Slope[variable] == 0 && problem.IsLinear(variable);
        }

        var known = circuits.GetValueOrDefault(variable, []);
        if (FillRows(basis.Length) || known.Any(circuit => circuit.All(j => j == variable || basis.Contains(j))))
        {
            return true;
        }

        var needed = Needed(variable, basis);
        if (Spans(f, needed, variable))
        {
            Remember([.. needed, variable]);
            return true;
        }

        return needed.Length < basis.Length && Spans(f, basis, variable);
    }

    // The members of the basis that take part when the variable's column is fitted by it.
    private int[] Needed(int variable, int[] basis)
    {
        var hessian = problem.Hessian;
        var factor = problem.Block(basis);
        Cholesky.Factor(factor);
        var coefficients = Cholesky.Solve(factor, Array.ConvertAll(basis, j => hessian[j, variable]));
        var least = LeastCoefficient * Math.Sqrt(hessian[variable, variable]);
        return [.. basis.Where((j, i) => Math.Abs(coefficients[i]) * Math.Sqrt(hessian[j, j]) > least)];
    }

    // A ridge term gives its column a row of its own.
    private bool Spans(MatrixObjective f, int[] basis, int variable)
    {
        int[] columns = [.. basis.Where(j => !(f.Ridge?[j] > 0)), variable];
        var isAffordable = (double)rows.Length * columns.Length * columns.Length <= MostOperations;
        return isAffordable && !(f.Ridge?[variable] > 0) && ExactRank.AreDependent(f.Map, columns, rows, stop);
    }

    private void Remember(int[] circuit)
    {
        foreach (var member in circuit)
        {
            circuits[member] = [.. circuits.GetValueOrDefault(member, []), circuit];
        }
    }
}
