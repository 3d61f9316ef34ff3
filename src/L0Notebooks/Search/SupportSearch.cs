namespace L0Notebooks;

/// <summary>
/// Moves between the local minimisers of an ℓ0 problem, one for each support. Arguments are checked at the call;
/// the work is done as the sequence is read, and reading it again gives the same states. These sequences give only
/// results; <see cref="SupportSearchSteps"/> gives every step.
/// </summary>
public static class SupportSearch
{
    /// <summary>Minimises f + λ‖x‖₀. The merit never rises, and the last state is the answer.</summary>
    public static IEnumerable<SearchState> Search(this L0Problem problem, Vec? start = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return new SparseProblem(problem.F).SearchPenalised(problem.Lambda, start);
    }

    /// <summary>Minimises f + λ·size. The merit never rises, and the last state is the answer.</summary>
    public static IEnumerable<SearchState> SearchPenalised(
        this SparseProblem problem, double lambda, Vec? start = null) =>
        problem.SearchPenalisedSteps(lambda, start).Results();

    /// <summary>
    /// Minimises f under a limit on the size. The merit never rises, and the last state is the answer.
    /// </summary>
    public static IEnumerable<SearchState> Search(this SparseProblem problem, int maxSize, Vec? start = null) =>
        problem.SearchSteps(maxSize, start).Results();

    /// <summary>
    /// For each size from 1, the best state found with at most that many in use. The value never rises. Sizes at
    /// which no point was found that keeps the constraints and has a finite value are left out.
    /// </summary>
    public static IEnumerable<SearchState> BestSubsets(this SparseProblem problem, int maxSize)
    {
        Require.AtLeast(1, maxSize);
        SparseProblem.Checked(problem);
        return Watcher.StepsSoFar("Finding best subsets", Sizes, state => $"size {state.Size} is final");

        IEnumerable<SearchState> Sizes(CancellationToken stop)
        {
            var scratch = new Scratch(stop);
            var search = Preparation.Of(problem, start: null, maxSize, scratch).Search;
            return SubsetPath.Run(search, Memory.Fresh(search), maxSize, double.NegativeInfinity, scratch)
                .Settled(maxSize)
                .Where(final => final.Size > 0 && double.IsFinite(final.Point.Value))
                .Select(final => SearchState.Of(search, final.Point, scratch) with
                {
                    Reason = final.IsUnbounded ? StopReason.Diverged : null,
                });
        }
    }

    /// <summary>
    /// The minimum with no sparsity, then ever smaller states. With a ceiling on the value, the last state is the
    /// smallest found under it.
    /// </summary>
    public static IEnumerable<SearchState> Shrink(
        this SparseProblem problem, double ceiling = double.PositiveInfinity) =>
        SupportSearchSteps.Shrinking(problem, ceiling, showsFitting: false, default).Results();

    // Each new point, and the last one again if the search ended badly.
    private static IEnumerable<SearchState> Results(this IEnumerable<SearchState> steps) => steps
        .Select(state => state.Reason == StopReason.Stationary ? state with { Reason = null } : state)
        .Changes((last, state) => state.X.Raw != last.X.Raw || state.Reason is not null);
}
