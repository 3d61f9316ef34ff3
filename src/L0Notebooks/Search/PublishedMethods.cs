namespace L0Notebooks;

/// <summary>
/// The methods that support search is compared with. Each is a lazy path through its λ, and each state has been
/// re-optimised over what it uses. Where the problem has groups, whole groups are kept or dropped. A state for which
/// the method did not converge has that as its <see cref="SearchState.Reason"/>.
/// </summary>
public static class PublishedMethods
{
    /// <summary>Drops what lies under a rising threshold, re-optimising as it goes.</summary>
    public static IEnumerable<SearchState> DropLightest(this SparseProblem problem) =>
        Run(problem, Path(new DropLightest()));

    /// <summary>Reweighted ℓ1 of Candès, Wakin and Boyd.</summary>
    public static IEnumerable<SearchState> ReweightedL1(this SparseProblem problem) =>
        Run(problem, Path(new ReweightedL1()));

    /// <summary>
    /// The primal-dual active set method with continuation of Jiao, Jin and Lu. It is run from nothing and from the
    /// optimum, and the states are the better of the two at each size, the smallest first. So the first state
    /// takes all the work.
    /// </summary>
    public static IEnumerable<SearchState> Pdasc(this SparseProblem problem) => Run(problem, BothWays);

    /// <summary>The alternating direction method of multipliers with a hard threshold as its ℓ0 step.</summary>
    public static IEnumerable<SearchState> Admm(this SparseProblem problem) => Run(problem, Path(new Admm()));

    /// <summary>The ℓ1/2 penalty on the groups' norms, by accelerated proximal gradient.</summary>
    public static IEnumerable<SearchState> HalfNorm(this SparseProblem problem) => Run(problem, Path(new HalfNorm()));

    private static IEnumerable<Progress> BothWays(SearchProblem search, Progress optimum, Scratch scratch) =>
        Enum.GetValues<PathDirection>()
            .SelectMany(direction => new LambdaPath(new Pdasc { Direction = direction }).Run(search, optimum, scratch))
            .Where(at => search.Size(at.Point) > 0)
            .DefaultIfEmpty(optimum)
            .OrderBy(at => search.Size(at.Point))
            .ThenBy(at => at.Point.Value)
            .DistinctBy(at => search.Size(at.Point));

    private static Func<SearchProblem, Progress, Scratch, IEnumerable<Progress>> Path(Baseline method) =>
        new LambdaPath(method).Run;

    private static IEnumerable<SearchState> Run(
        SparseProblem problem, Func<SearchProblem, Progress, Scratch, IEnumerable<Progress>> path)
    {
        SparseProblem.Checked(problem);
        Require.That(!Region.Of(problem).HasFloor, $"The published methods take no bounds that leave out 0.");
        Require.That(problem.Constraints.Count == 0, $"The published methods take no linear constraints.");
        return Sequences.Defer(() =>
        {
            var search = SearchProblem.Of(problem);
            var scratch = new Scratch();
            var origin = Progress.At(search, search.Start(scratch));
            var optimum = Thinning.Optimum(search, origin, scratch).Last();
            var answers = optimum.Point.IsUnbounded
                ? [origin with { Reason = StopReason.Diverged }]
                : path(search, optimum, scratch);
            return answers
                .DistinctBy(at => Vec.Own(at.Point.X))
                .Select(at => SearchState.Of(search, at.Point, scratch) with { Reason = at.Reason });
        });
    }
}
