namespace L0Notebooks;

/// <summary>
/// The searches of <see cref="SupportSearch"/>, with the answer so far after every step, improved or not. Each step
/// does a bounded amount of work. The last state has a <see cref="SearchState.Reason"/>. If the token fires, even
/// within a step, the sequence ends with its latest state as <see cref="StopReason.Ended"/>; where there is no state
/// yet, it throws <see cref="OperationCanceledException"/>.
/// </summary>
public static class SupportSearchSteps
{
    /// <summary>Minimises f + λ·size. The merit never rises.</summary>
    public static IEnumerable<SearchState> SearchPenalisedSteps(
        this SparseProblem problem, double lambda, Vec? start = null, CancellationToken stop = default) =>
        Searching(SparseProblem.Checked(problem, start), Aim.Priced(Require.NonNegative(lambda)), start, stop);

    /// <summary>Minimises f with at most <paramref name="maxSize"/> in use. The merit never rises.</summary>
    public static IEnumerable<SearchState> SearchSteps(
        this SparseProblem problem, int maxSize, Vec? start = null, CancellationToken stop = default) =>
        Searching(SparseProblem.Checked(problem, start), Aim.AtMost(Require.AtLeast(0, maxSize)), start, stop);

    /// <summary>The iterates towards the minimum with no sparsity, then ever smaller states under a ceiling.</summary>
    public static IEnumerable<SearchState> ShrinkSteps(
        this SparseProblem problem, double ceiling = double.PositiveInfinity, CancellationToken stop = default) =>
        Shrinking(problem, ceiling, showsFitting: true, stop);

    /// <summary>
    /// After each step, the best state so far for each size from 1. A size has a reason once it is final.
    /// </summary>
    public static IEnumerable<ValueList<SearchState>> BestSubsetSteps(
        this SparseProblem problem, int maxSize, CancellationToken stop = default)
    {
        Require.AtLeast(1, maxSize);
        SparseProblem.Checked(problem);
        return Watcher.Steps(
            "Finding best subsets",
            token => SubsetSteps(problem, maxSize, token),
            sizes => $"{sizes.Count(state => state.Reason is not null)} of {sizes.Count} sizes are final",
            stop);
    }

    internal static IEnumerable<SearchState> Shrinking(
        SparseProblem problem, double ceiling, bool showsFitting, CancellationToken stop)
    {
        Require.That(!double.IsNaN(ceiling), $"The ceiling is NaN.");
        return States(SparseProblem.Checked(problem), start: null, Aim.Priced(0), Chain, stop);

        IEnumerable<Progress> Chain(SearchProblem search, Vec first, Scratch scratch)
        {
            var origin = Progress.At(search, search.Start(scratch, first));
            var fitting = Thinning.Optimum(search, origin, scratch);
            return showsFitting
                ? fitting.Then(optimum => Fewest(search, optimum, ceiling, scratch))
                : Fewest(search, fitting.Last(), ceiling, scratch);
        }
    }

    private static IEnumerable<ValueList<SearchState>> SubsetSteps(
        SparseProblem problem, int maxSize, CancellationToken stop)
    {
        var steps = Sequences.Defer(() =>
        {
            var scratch = new Scratch(stop);
            var search = Preparation.Of(problem, start: null, maxSize, scratch).Search;
            return SubsetPath.Run(search, Memory.Fresh(search), maxSize, double.NegativeInfinity, scratch)
                .Scan(ValueList.Of<SearchState>(), (before, path) => StatesOf(search, path, maxSize, before, scratch));
        });
        return steps.UntilCancelled(
            sizes => sizes[^1].Reason is not null,
            sizes => [.. sizes.Select(state => state.Reason is null ? Ended(state) : state)],
            stop);
    }

    // A chain's progress as states, the last with the reason why it is.
    private static IEnumerable<SearchState> States(
        SparseProblem problem,
        Vec? start,
        Aim aim,
        Func<SearchProblem, Vec, Scratch, IEnumerable<Progress>> chain,
        CancellationToken stop)
    {
        return Watcher.Steps(
            "Searching",
            token => Read(token).UntilCancelled(state => state.Reason is not null, Ended, token),
            state => $"{state.Size} in use, merit {state.Merit:G6}",
            stop);

        IEnumerable<SearchState> Read(CancellationToken token)
        {
            var scratch = new Scratch(token);
            var (search, first) = Preparation.Of(problem, start, aim.Limit, scratch);
            SearchState? state = null;
            StopReason? reason = null;
            foreach (var at in chain(search, first, scratch))
            {
                if (at.Point.IsUnbounded)
                {
                    reason = StopReason.Diverged;
                    break;
                }

                reason = at.Reason;
                state = SearchState.Of(search, at.Point, scratch, aim.Price, known: state);
                yield return state;
            }

            state ??= SearchState.Of(search, search.Start(scratch), scratch, aim.Price);
            var isSuspect = reason is not (null or StopReason.Stationary) || state.Size == 0;
            var isWrong = isSuspect && HasWrongGradient(problem.F, search.Region, state.X);
            yield return state with { Reason = isWrong ? StopReason.WrongGradient : reason ?? StopReason.Stationary };
        }
    }

    // f may not be defined beyond the bounds.
    private static bool HasWrongGradient(Objective f, Region region, Vec x)
    {
        var (lower, upper, _) = region.Relaxed();
        return GradientCheck.GrossError(f, x, IsInside) is not null;

        bool IsInside(int j) => Math.Min(x[j] - lower[j], upper[j] - x[j]) > GradientCheck.Reach(x[j]);
    }

    private static SearchState Ended(SearchState state) => state with { Reason = StopReason.Ended };

    private static IEnumerable<SearchState> Searching(
        SparseProblem problem, Aim aim, Vec? start, CancellationToken stop)
    {
        return States(problem, start, aim, Chain, stop);

        IEnumerable<Progress> Chain(SearchProblem search, Vec first, Scratch scratch) =>
            FullSearch.Run(search, first, aim, scratch).Where(at => search.Size(at.Point) <= aim.Limit);
    }

    private static IEnumerable<Progress> Fewest(SearchProblem search, Progress optimum, double ceiling, Scratch scratch)
    {
        var least = optimum.Point.Value + search.Constant;
        if (least > ceiling)
        {
            throw new InfeasibleException(FormattableString.Invariant(
                $"The least value found, {least:G6}, is above the ceiling of {ceiling:G6}."));
        }

        // With no ceiling every size is an answer, and a working set would refit only the last.
        var task = new ThinningTask(optimum.Point, ceiling - search.Constant);
        var solver = Solvers.For(search, double.IsFinite(ceiling) ? task : null);

        // What cut the optimum short also qualifies all that is measured from it.
        return Thinning.Fewest(solver, optimum, task.Ceiling, scratch)
            .Select(at => at with { Reason = optimum.Reason });
    }

    private static ValueList<SearchState> StatesOf(
        SearchProblem search, PathState path, int maxSize, ValueList<SearchState> before, Scratch scratch)
    {
        var states = new List<SearchState>();
        for (var size = Math.Max(1, path.Best.Bottom); size <= maxSize; size++)
        {
            var reached = Math.Min(size, path.Best.Top);
            var point = path.Best[reached];
            var earlier = before.ElementAtOrDefault(before.Count - 1 - (maxSize - size));
            var known = earlier?.X.Raw == point.X ? earlier : states.LastOrDefault();
            var state = SearchState.Of(search, point, scratch, known: known);
            var ending = size >= path.Best.UnboundedFrom ? StopReason.Diverged : StopReason.Stationary;
            states.Add(state with { Reason = reached <= path.Settled ? ending : null });
        }

        return [.. states];
    }
}
