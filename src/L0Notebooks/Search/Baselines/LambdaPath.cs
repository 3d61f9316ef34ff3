namespace L0Notebooks;

/// <summary>One state of a method's path through λ.</summary>
/// <param name="Warm">The method's own answer for <paramref name="Lambda"/>, from which it goes on.</param>
/// <param name="Lambda">The last λ on this side of the goal.</param>
/// <param name="Factor">What λ is multiplied or divided by next.</param>
/// <param name="Answer">The answer for the λ last tried, re-optimised over what it uses.</param>
internal sealed record LambdaState(Iteration Warm, double Lambda, double Factor, Progress Answer)
{
    /// <summary>The nearest λ known to lie beyond the goal.</summary>
    public double? Beyond { get; init; }

    /// <summary>If the λ last tried lies beyond the goal, the last point on its way that does not.</summary>
    public Progress? ShortOfGoal { get; init; }

    public int Bisections { get; init; }

    public bool IsDone { get; init; }
}

/// <summary>A method's path through λ, in steps that change the size by about a tenth.</summary>
/// <param name="Method">The method.</param>
/// <param name="IsDense">
/// When this flips, λ is bisected, so that a method is not judged by where its steps happened to fall. Without it the
/// path runs from end to end.
/// </param>
internal sealed record LambdaPath(Baseline Method, Func<Point, bool>? IsDense = null)
{
    private const int MostBisections = 6;

    // The factor is adapted to keep the change in size between these shares, counted from at least the least size.
    private const double LeastChange = 0.04, MostChange = 0.12, LeastFactor = 1.1;
    private const int LeastSize = 10;

    // So many typical worths above or below 1, λ does all that it ever will.
    private const double Extreme = 1e14;

    private bool Grows => Method.Direction == PathDirection.Growing;

    // Growth starts where λ already matters, and thinning far below that, so thinning takes the longer steps.
    private double FirstFactor => Grows ? 1.2 : 2;

    private double MostFactor => Grows ? 2 : 4;

    /// <summary>Each λ's answer. One for which the method did not converge has that as its reason.</summary>
    public IEnumerable<Progress> Run(SearchProblem search, Progress optimum, Scratch scratch) =>
        Run(new ModelSolver(search), optimum, scratch);

    /// <summary>The same for any objective. Each λ is solved on the smooth problem near the answer before.</summary>
    public IEnumerable<Progress> Run(Solver solver, Progress optimum, Scratch scratch)
    {
        var problem = new BaselineProblem(solver.Near(optimum, scratch), optimum.Point);
        var start = Grows ? problem.Search.Start(scratch) : optimum.Point;
        var lambda = Grows ? problem.Worths(start, scratch).Max() : Method.LeastLambda * problem.TypicalWorth;
        var first = new LambdaState(new(start, optimum.Memory, HasConverged: true), lambda, FirstFactor, optimum);
        return Sequences.Unfold(first, at => Step(solver, problem, at, scratch), at => at.IsDone).SelectMany(Answers);

        static Progress[] Answers(LambdaState state) =>
            state.ShortOfGoal is { } nearer ? [nearer, state.Answer] : [state.Answer];
    }

    /// <summary>Solves for one λ.</summary>
    public LambdaState Step(Solver solver, BaselineProblem first, LambdaState state, Scratch scratch)
    {
        var lambda = NextLambda(state);
        var problem = first with { Search = solver.Near(new(state.Warm.Point, state.Warm.Memory), scratch) };
        var warm = state.Warm with { Point = problem.Search.At(state.Warm.Point.X, scratch) };
        var raw = Method.Solve(problem, lambda, warm, scratch);
        var answer = Judged(raw.Point);
        var point = answer.Point;
        var bisections = state.Bisections + (state.Beyond is null ? 0 : 1);
        var tried = state with
        {
            Answer = answer,
            ShortOfGoal = null,
            Bisections = bisections,
            IsDone = bisections > MostBisections,
        };
        if (IsBeyondGoal(point))
        {
            // The rounds for one λ can carry a method far past the goal, so it is credited with its last short of it.
            var nearer = raw.Passed.DistinctBy(passed => problem.Units(passed.X).Length)
                .Select(Judged)
                .TakeWhile(passed => !IsBeyondGoal(passed.Point))
                .LastOrDefault();
            return tried with { Beyond = lambda, ShortOfGoal = nearer };
        }

        return tried with
        {
            Warm = raw with { Memory = answer.Memory },
            Lambda = lambda,
            Factor = NextFactor(problem, state, raw.Point),
            IsDone = tried.IsDone || IsAtEnd(problem, point, lambda),
        };

        Progress Judged(Point proposed)
        {
            var refitted = Newton.Refit(problem.Search, proposed, scratch);
            StopReason? reason = raw.HasConverged ? null : StopReason.StepLimit;
            return solver.Judge(new(refitted, raw.Memory, Phase.Shrinking, reason), scratch);
        }
    }

    // A path that grows passes its goal by becoming dense, and one that thins by ceasing to be.
    private bool IsBeyondGoal(Point point) => IsDense?.Invoke(point) == Grows;

    private double NextLambda(LambdaState state)
    {
        if (state.Beyond is { } beyond)
        {
            return Math.Sqrt(state.Lambda * beyond);
        }

        return Grows ? state.Lambda / state.Factor : state.Lambda * state.Factor;
    }

    private double NextFactor(BaselineProblem problem, LambdaState state, Point next)
    {
        var before = problem.Units(state.Warm.Point.X).Length;
        var change = Math.Abs(problem.Units(next.X).Length - before) / (double)Math.Max(LeastSize, before);
        var factor = change switch
        {
            < LeastChange => Math.Pow(state.Factor, 1.5),
            > MostChange => Math.Sqrt(state.Factor),
            _ => state.Factor,
        };
        return Math.Clamp(factor, LeastFactor, MostFactor);
    }

    private bool IsAtEnd(BaselineProblem problem, Point point, double lambda)
    {
        var units = problem.Units(point.X).Length;
        return Grows
            ? units >= problem.Units(problem.Optimum.X).Length || !(lambda > problem.TypicalWorth / Extreme)
            : units == 0 || !(lambda < problem.TypicalWorth * Extreme);
    }
}
