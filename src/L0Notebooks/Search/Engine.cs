namespace L0Notebooks;

/// <summary>
/// What a package that states its own problems may ask of the engine. Each call is a lazy sequence with a scratch of
/// its own, whose last state is the answer. A start may lie in the relaxation: it is rounded to the floors first.
/// A token that fires throws, and the states already read stay good.
/// </summary>
/// <param name="Problem">The problem.</param>
/// <param name="Stop">The signal to give up.</param>
internal sealed record Engine(SearchProblem Problem, CancellationToken Stop)
{
    /// <summary>The published method that chooses supports in place of the search. It takes no floors.</summary>
    public Baseline? Baseline { get; init; }

    /// <summary>What an earlier search on the same variables learnt, if there was one.</summary>
    public Memory? Memory { get; init; }

    /// <summary>The size of a point, as the problem measures it.</summary>
    public double Size(double[] x) => Problem.Size(new(x, double.NaN));

    /// <summary>The start, and the iterates towards the minimum with no sparsity. There must be no floor.</summary>
    public IEnumerable<Progress> Minimise(double[] start, double? tolerance = null)
    {
        var goal = NewtonGoal.Optimum with { Tolerance = tolerance ?? NewtonGoal.Optimum.Tolerance };
        return From(start, (at, scratch) => Newton.Run(Problem, goal, at.Point, scratch).Select(at.After).Prepend(at));
    }

    /// <summary>The iterates towards the minimum over what the start has in use.</summary>
    public IEnumerable<Progress> Refit(double[] start) => From(start, (at, scratch) => Optimum.Refit(Problem, at, scratch));

    /// <summary>The start, rounded to the floors.</summary>
    public IEnumerable<Progress> Round(double[] start) => Rounded(start, (_, _) => []);

    /// <summary>A refit, then local search under a limit on the size.</summary>
    public IEnumerable<Progress> SearchLocally(double[] start, double limit) => From(start, (first, scratch) =>
        Optimum.Refit(Problem, first, scratch).Then(at => LocalSearch.Run(Problem, at, Aim.AtMost(limit), scratch)));

    /// <summary>Towards the least value + price·size.</summary>
    public IEnumerable<Progress> AtAPrice(double[] start, double price) =>
        Rounded(start, (at, scratch) => Thinning.AtAPrice(Problem, at, price, scratch));

    /// <summary>Towards the least value within a limit on the size. A start that keeps every limit is left alone.</summary>
    public IEnumerable<Progress> DownTo(double[] start, double limit) => Rounded(start, (at, scratch) =>
    {
        if (Problem.Size(at.Point) <= limit && at.Point.X == start)
        {
            return [];
        }

        if (Baseline is null)
        {
            return Thinning.DownTo(Problem, at, limit, scratch);
        }

        var sweep = new LambdaSweep(Baseline, point => Problem.Size(point) > limit);
        return BestSoFar(sweep.Run(Problem, at, scratch), at, point => (Math.Max(limit, Problem.Size(point)), point.Value));
    });

    /// <summary>Towards the least size under a ceiling on the value. Where none is found, it ends above the ceiling.</summary>
    public IEnumerable<Progress> Fewest(double[] start, double ceiling) => Rounded(start, (first, scratch) =>
    {
        var needsMending = first.Point.Value > ceiling && Problem.Region.HasFloor;
        var mended = needsMending ? Thinning.Improve(Problem, first, Aim.AtMost(double.PositiveInfinity), scratch) : [first];
        return mended.Then(at => at.Point.Value <= ceiling ? FewestFrom(at, ceiling, scratch) : []);
    });

    /// <summary>The whole way down, from the largest point to the smallest.</summary>
    public IEnumerable<Progress> Front(double[] start) => Rounded(start, (at, scratch) => Baseline is null
        ? Shrinking.Run(Problem, at, 0, double.PositiveInfinity, scratch)
        : new LambdaSweep(Baseline).Run(Problem, at, scratch));

    private static IEnumerable<Progress> BestSoFar(
        IEnumerable<Progress> states, Progress start, Func<Point, (double Size, double Value)> rank) =>
        states.Scan(start, (best, next) => rank(next.Point).CompareTo(rank(best.Point)) < 0 ? next : best);

    private IEnumerable<Progress> FewestFrom(Progress start, double ceiling, Scratch scratch)
    {
        if (Baseline is null)
        {
            return Thinning.Fewest(Problem, start, ceiling, scratch);
        }

        var sweep = new LambdaSweep(Baseline, point => point.Value <= ceiling);
        return BestSoFar(sweep.Run(Problem, start, scratch), start, point =>
            (point.Value <= ceiling ? Problem.Size(point) : double.PositiveInfinity, point.Value));
    }

    private IEnumerable<Progress> Rounded(double[] start, Func<Progress, Scratch, IEnumerable<Progress>> stage) =>
        From(start, (first, scratch) => new[] { Optimum.Round(Problem, first, scratch) }.Then(at => stage(at, scratch)));

    private IEnumerable<Progress> From(double[] start, Func<Progress, Scratch, IEnumerable<Progress>> stage) =>
        Sequences.Defer(() =>
        {
            var scratch = new Scratch(Stop);

            // The costs of drops belong to one measure of size, which may now be another.
            var memory = Memory is null ? Memory.Fresh(Problem) : Memory with { DropCosts = [] };
            return stage(new(Problem.At(start, scratch), memory), scratch);
        });
}
