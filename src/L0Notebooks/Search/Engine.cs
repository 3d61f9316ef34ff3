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
    private delegate IEnumerable<Progress> Stage(Progress start, Scratch scratch);

    /// <summary>Published methods whose best answer is taken in place of the search's. They take no floors.</summary>
    public Baseline[] Baselines { get; init; } = [];

    /// <summary>What an earlier search on the same variables learnt, if there was one.</summary>
    public Memory? Memory { get; init; }

    /// <summary>The size of a point, as the problem measures it.</summary>
    public double Size(double[] x) => Problem.Size(new(x, double.NaN));

    /// <summary>The start, and the iterates towards the minimum with no sparsity. There must be no floor.</summary>
    public IEnumerable<Progress> Minimise(double[] start, double? tolerance = null) => From(start, (at, scratch) =>
    {
        var goal = NewtonGoal.Optimum with { Tolerance = tolerance ?? NewtonGoal.Optimum.Tolerance };
        return Newton.Run(Problem, goal, at.Point, scratch).Select(at.After).Prepend(at);
    });

    /// <summary>The iterates towards the minimum over what the start has in use.</summary>
    public IEnumerable<Progress> Refit(double[] start) =>
        From(start, (at, scratch) => Optimum.Refit(Problem, at, scratch));

    /// <summary>The start, rounded to the floors.</summary>
    public IEnumerable<Progress> Round(double[] start) => Rounded(start, (_, _) => []);

    /// <summary>A refit, then local search under a limit on the size.</summary>
    public IEnumerable<Progress> SearchLocally(double[] start, double limit) => From(start, (first, scratch) =>
        Optimum.Refit(Problem, first, scratch).Then(at => LocalSearch.Run(Problem, at, Aim.AtMost(limit), scratch)));

    /// <summary>Towards the least value + price·size.</summary>
    public IEnumerable<Progress> AtAPrice(double[] start, double price) =>
        Rounded(start, (at, scratch) => Thinning.AtAPrice(Problem, at, price, scratch));

    /// <summary>Towards the least value within a limit on size. A start that keeps all limits is left alone.</summary>
    public IEnumerable<Progress> DownTo(double[] start, double limit) => Rounded(start, (at, scratch) =>
    {
        if (Problem.Size(at.Point) <= limit && at.Point.X == start)
        {
            return [];
        }

        return Baselines is []
            ? Thinning.DownTo(Problem, at, limit, scratch)
            : BestOfSweeps(at, point => Problem.Size(point) > limit, Rank, scratch);

        (double, double) Rank(Point point) => (Math.Max(limit, Problem.Size(point)), point.Value);
    });

    /// <summary>Towards the least size under a ceiling on the value. If none is found, it ends above that.</summary>
    public IEnumerable<Progress> Fewest(double[] start, double ceiling) => Rounded(start, (first, scratch) =>
    {
        var needsMending = first.Point.Value > ceiling && Problem.Region.HasFloor;
        var anySize = Aim.AtMost(double.PositiveInfinity);
        var mended = needsMending ? Thinning.Improve(Problem, first, anySize, scratch) : [first];
        return mended.Then(at => IsUnder(at.Point) ? Thin(at) : []);

        IEnumerable<Progress> Thin(Progress at) => Baselines is []
            ? Thinning.Fewest(Problem, at, ceiling, scratch)
            : BestOfSweeps(at, IsUnder, Rank, scratch);

        bool IsUnder(Point point) => point.Value <= ceiling;

        (double, double) Rank(Point point) =>
            (IsUnder(point) ? Problem.Size(point) : double.PositiveInfinity, point.Value);
    });

    /// <summary>The whole way down, from the largest point to the smallest.</summary>
    public IEnumerable<Progress> Front(double[] start) => Rounded(start, (at, scratch) => Baselines is [var method, ..]
        ? new LambdaSweep(method).Run(Problem, at, scratch)
        : Shrinking.Run(Problem, at, 0, double.PositiveInfinity, scratch));

    private IEnumerable<Progress> BestOfSweeps(
        Progress start, Func<Point, bool> isDense, Func<Point, (double Size, double Value)> rank, Scratch scratch) =>
        Baselines
            .SelectMany(method => new LambdaSweep(method, isDense).Run(Problem, start, scratch))
            .Scan(start, (best, next) => rank(next.Point).CompareTo(rank(best.Point)) < 0 ? next : best);

    private IEnumerable<Progress> Rounded(double[] start, Stage stage) => From(start, (first, scratch) =>
    {
        Progress[] rounded = [Optimum.Round(Problem, first, scratch)];
        return rounded.Then(at => stage(at, scratch));
    });

    private IEnumerable<Progress> From(double[] start, Stage stage) => Sequences.Defer(() =>
    {
        // The costs of drops belong to one measure of size, which may now be another.
        var memory = Memory is null ? Memory.Fresh(Problem) : Memory with { DropCosts = [] };
        var scratch = new Scratch(Stop);
        return stage(new(Problem.At(start, scratch), memory), scratch);
    });
}
