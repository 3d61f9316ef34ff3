namespace L0Notebooks;

/// <summary>
/// Chooses groups that have many variables in use. Most of those matter little to the choice, and a model costs the
/// cube of their number. So groups are chosen on a thinned point, without the variables that are worth less than a
/// threshold, and a choice that may be the answer is then refitted with all of them.
/// </summary>
/// <param name="Inner">The solver of the problem, which has groups.</param>
/// <param name="Room">How far the value may rise.</param>
/// <param name="InUse">The variables that share that room.</param>
internal sealed record WorkingSetSolver(Solver Inner, double Room, int InUse) : Wrapper(Inner)
{
    // The threshold, as a share of the room for each variable. At seven times this, the wrong groups are dropped.
    private const double ThresholdShare = 0.4;

    // Fewer groups lose less by thinning, so only this share of the loss is counted on to come back in the refit.
    private const double Caution = 0.7;

    // The size is what is asked for, so a refit need be no more exact than it takes to keep a ceiling.
    private static readonly NewtonGoal Refitting = NewtonGoal.Optimum with { Tolerance = 1e-4, MayBeInexact = true };

    private double Threshold => ThresholdShare * Room / InUse;

    private Solver Thin => Inner.With(problem => problem with { Threshold = Threshold });

    public override IEnumerable<Progress> Refit(Progress start, Scratch scratch) =>
        Inner.With(problem => problem.WithinGroupsOf(start.Point.X)).Minimise(start, Refitting, scratch);

    public override IEnumerable<Progress> Shrink(Progress start, Stride stride, Scratch scratch)
    {
        var isFirst = start.Memory.Thinned is null && double.IsFinite(stride.Ceiling);
        var relaxed = isFirst && GroupRelaxation.Suits(Problem) ? Relax(start, stride, scratch) : [start];
        return relaxed.Then(at => ShrinkThin(at, stride, scratch));
    }

    public override IEnumerable<Progress> Run(Strategy strategy, Progress start, Aim aim, Scratch scratch)
    {
        var thin = Thinned(start, scratch);
        foreach (var next in Thin.Run(strategy, thin, aim, scratch))
        {
            thin = next;
            yield return next with { Point = start.Point };
        }

        var refitted = Whole(thin, scratch);
        yield return Problem.Beats(aim, refitted.Point, start.Point) ? refitted : refitted with { Point = start.Point };
    }

    private static IEnumerable<Progress> DropCheap(Solver solver, Progress at, Aim aim, Scratch scratch)
    {
        var visit = solver.Visit(at, aim, 0, (_, moves, _) => moves.DropWhile(leastSize: 1, price: aim.Price), scratch);
        yield return at with { Point = visit.Last.Judge(solver.Problem, scratch), Memory = visit.Memory };
    }

    private IEnumerable<Progress> Relax(Progress start, Stride stride, Scratch scratch) =>
        GroupRelaxation.Run(Inner, start, Room, scratch)
            .TakeWhile(at => stride.Allows(at.Point) && Problem.Size(at.Point) >= stride.LeastSize)
            .Scan(start, (best, next) => IsSmaller(next.Point, best.Point) ? next : best)
            .Prepend(start)
            .Then(last => IsSmaller(last.Point, start.Point) ? Refit(last, scratch).TakeLast(1) : [])
            .Select(at => at with { Phase = Phase.Shrinking });

    // A thinned point may pass the ceiling and still keep it once refitted. It is not given out until then.
    private IEnumerable<Progress> ShrinkThin(Progress start, Stride stride, Scratch scratch)
    {
        var thin = Thinned(start, scratch);
        var raised = stride with { Ceiling = stride.Ceiling + Caution * (thin.Point.Value - start.Point.Value) };
        var kept = start.Point;
        foreach (var next in Thin.Shrink(thin, raised, scratch))
        {
            thin = next;
            kept = IsSmaller(next.Point, kept) && stride.Allows(next.Point) ? next.Point : kept;

            // A point that has been kept is thin already, and stands for itself.
            var memory = IsSmaller(kept, start.Point) ? next.Memory with { Thinned = (kept.X, kept.X) } : next.Memory;
            yield return next with { Point = kept, Memory = memory };
        }

        Point[] proposals = [thin.Point, kept];
        var answer = proposals.Distinct()
            .Where(point => IsSmaller(point, start.Point))
            .Select(point => Whole(thin with { Point = point }, scratch))
            .FirstOrDefault(refitted => stride.Allows(refitted.Point));
        if (answer is not null)
        {
            yield return answer;
        }
    }

    private bool IsSmaller(Point point, Point other) => Problem.Size(point) < Problem.Size(other);

    private Progress Whole(Progress thin, Scratch scratch)
    {
        var whole = Refit(thin, scratch).Last();
        var memory = whole.Memory with { Thinned = (whole.Point.X, thin.Point.X) };
        return thin with { Point = whole.Point, Memory = memory };
    }

    private Progress Thinned(Progress at, Scratch scratch)
    {
        if (at.Memory.Thinned is var (whole, known) && whole.SequenceEqual(at.Point.X))
        {
            return at with { Point = At(known, scratch) };
        }

        var inParts = Problem.Tuning with { PartsAbove = 0 };
        var thin = Inner
            .With(problem => problem.WithinGroupsOf(at.Point.X) with { CandidatesEach = 0, Tuning = inParts })
            .Run(DropCheap, at, Aim.Priced(Threshold), scratch)
            .Last();
        return at with { Point = thin.Point, Memory = thin.Memory with { Thinned = (at.Point.X, thin.Point.X) } };
    }
}
