namespace L0Notebooks;

/// <summary>
/// What a package that states its own problems may ask of the engine. Each call is a lazy sequence with a scratch of
/// its own, whose last state is the answer. A start may lie in the relaxation: it is rounded to the floors first.
/// A token that fires throws, and the states already read stay good.
/// </summary>
/// <param name="Solver">The problem, with the stages that suit its objective.</param>
/// <param name="Stop">The signal to give up.</param>
internal sealed record Engine(Solver Solver, CancellationToken Stop)
{
    private delegate IEnumerable<Progress> Stage(Progress start, Scratch scratch);

    /// <summary>Published methods whose best answer is taken in place of the search's. They take no floors.</summary>
    public Baseline[] Baselines { get; init; } = [];

    /// <summary>What an earlier search on the same variables learnt, if there was one.</summary>
    public Memory? Memory { get; init; }

    /// <summary>A guess at the multipliers of a maximum, for when the memory has none.</summary>
    public Multipliers? Multipliers { get; init; }

    private SearchProblem Problem => Solver.Problem;

    /// <summary>The engine on a smooth objective.</summary>
    public static Engine Of(SearchProblem problem, CancellationToken stop) => new(new Solver(problem), stop);

    /// <summary>The engine on a maximum of objectives.</summary>
    public static Engine Of(ScalarisedProblem problem, CancellationToken stop) => new(new MinimaxSolver(problem), stop);

    /// <summary>The size of a point, as the problem measures it.</summary>
    public double Size(double[] x) => Problem.Size(x);

    /// <summary>How many variables or groups a point has in use.</summary>
    public int Units(double[] x) =>
        Problem.Grouping?.Used(Problem.Region, x).Count(isUsed => isUsed) ?? Problem.Region.Counted(x).Length;

    /// <summary>The start, and the iterates towards the minimum with no sparsity. There must be no floor.</summary>
    public IEnumerable<Progress> Minimise(double[] start, double? tolerance = null) => From(start, (at, scratch) =>
    {
        var accuracy = tolerance ?? NewtonGoal.Optimum.Tolerance;
        var goal = NewtonGoal.Optimum with { Tolerance = accuracy, MayBeInexact = true };
        return Solver.Minimise(at, goal, scratch).Prepend(at);
    });

    /// <summary>The iterates towards the minimum over what the start has in use.</summary>
    public IEnumerable<Progress> Refit(double[] start) => From(start, Solver.Refit);

    /// <summary>The start, rounded to the floors.</summary>
    public IEnumerable<Progress> Round(double[] start) => Rounded(start, (_, _) => []);

    /// <summary>A refit, then local search under a limit on the size.</summary>
    public IEnumerable<Progress> SearchLocally(double[] start, double limit) => From(start, (first, scratch) =>
        Solver.Refit(first, scratch).Then(at => Solver.Run(LocalSearch.Run, at, Aim.AtMost(limit), scratch)));

    /// <summary>Towards the least value + price·size.</summary>
    public IEnumerable<Progress> AtAPrice(double[] start, double price) =>
        Rounded(start, (at, scratch) => Solver.Run(Thinning.AtAPrice, at, Aim.Priced(price), scratch));

    /// <summary>Ever better points of no more than the start's size.</summary>
    public IEnumerable<Progress> Improve(double[] start) =>
        Rounded(start, (at, scratch) => Solver.Run(Thinning.Improve, at, Aim.AtMost(Problem.Size(at.Point)), scratch));

    /// <summary>The quick way down to a limit on size, with no annealing.</summary>
    public IEnumerable<Progress> Shrink(double[] start, double limit) => Baselines is []
        ? Rounded(start, (at, scratch) => Solver.Shrink(at, limit, double.PositiveInfinity, scratch))
        : DownTo(start, limit);

    /// <summary>Towards the least value within a limit on size. A start that keeps all limits is left alone.</summary>
    public IEnumerable<Progress> DownTo(double[] start, double limit) => Rounded(start, (at, scratch) =>
    {
        if (Problem.Size(at.Point) <= limit && at.Point.X == start)
        {
            return [];
        }

        return Baselines is []
            ? Thinning.DownTo(ThinnedSolver.For(Solver, at.Point, double.PositiveInfinity), at, limit, scratch)
            : BestOfPaths(at, point => Problem.Size(point) > limit, Rank, scratch);

        (double, double) Rank(Point point) => (Math.Max(limit, Problem.Size(point)), point.Value);
    });

    /// <summary>Towards the least size under a ceiling on the value. If none is found, it ends above that.</summary>
    public IEnumerable<Progress> Fewest(double[] start, double ceiling) => Rounded(start, (first, scratch) =>
    {
        var needsMending = first.Point.Value > ceiling && Problem.Region.HasFloor;
        var anySize = Aim.AtMost(double.PositiveInfinity);
        var mended = needsMending ? Solver.Run(Thinning.Improve, first, anySize, scratch) : [first];
        return mended.Then(at => IsUnder(at.Point) ? Thin(at) : []);

        IEnumerable<Progress> Thin(Progress at) => Baselines is []
            ? Thinning.Fewest(ThinnedSolver.For(Solver, at.Point, ceiling), at, ceiling, scratch)
            : BestOfPaths(at, IsUnder, Rank, scratch);

        bool IsUnder(Point point) => point.Value <= ceiling;

        (double, double) Rank(Point point) =>
            (IsUnder(point) ? Problem.Size(point) : double.PositiveInfinity, point.Value);
    });

    /// <summary>The whole way down, from the largest point to the smallest.</summary>
    public IEnumerable<Progress> Front(double[] start) => Rounded(start, (at, scratch) => Baselines is [var method, ..]
        ? new LambdaPath(method).Run(Solver, at, scratch)
        : Solver.Shrink(at, 0, double.PositiveInfinity, scratch));

    private IEnumerable<Progress> BestOfPaths(
        Progress start, Func<Point, bool> isDense, Func<Point, (double Size, double Value)> rank, Scratch scratch) =>
        Baselines
            .SelectMany(method => new LambdaPath(method, isDense).Run(Solver, start, scratch))
            .Scan(start, (best, next) => rank(next.Point).CompareTo(rank(best.Point)) < 0 ? next : best);

    private IEnumerable<Progress> Rounded(double[] start, Stage stage) => From(start, (first, scratch) =>
    {
        Progress[] rounded = [Solver.Round(first, scratch)];
        return rounded.Then(at => stage(at, scratch));
    });

    private IEnumerable<Progress> From(double[] start, Stage stage) => Sequences.Defer(() =>
    {
        // The costs of drops belong to one measure of size, which may now be another.
        var memory = Memory is null ? Memory.Fresh(Problem) : Memory with { DropCosts = [], Thinned = null };
        var scratch = new Scratch(Stop);
        var guessing = memory with { Multipliers = memory.Multipliers ?? Multipliers };
        return stage(new(Solver.At(start, scratch), guessing), scratch);
    });
}
