namespace L0Notebooks.Tests.Search;

internal static class Proofs
{
    /// <summary>Branch and bound from a poor start, so that the tree has to find the answer itself.</summary>
    public static IEnumerable<Proof> ProveFrom(this SparseProblem problem, Vec start, int size)
    {
        var value = problem.F.Value(start);
        return ExactSearch.From(problem, new(start, value, L0.Norm(start), value, 0), size, long.MaxValue, default);
    }
}
