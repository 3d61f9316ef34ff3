using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// The stages of thinning for groups that have many variables in use. Many of those matter little to the choice of
/// groups, and a model costs the cube of their number. So groups are chosen on a thinned point, without the variables
/// that are worth less than a threshold, and a choice that may be the answer is then refitted with all of them.
/// </summary>
/// <param name="Problem">The problem, with groups.</param>
/// <param name="Room">How far the value may rise.</param>
/// <param name="Threshold">What a variable must be worth to stay in a thinned point.</param>
internal sealed record ThinnedSolver(SearchProblem Problem, double Room, double Threshold) : Solver(Problem)
{
    // The variables in use beyond which a point is thinned.
    private const int LargeSize = 1000;

    // The threshold, as a share of the room for each variable. At seven times this, the wrong groups are dropped.
    private const double ThresholdShare = 0.4;

    // With no ceiling, the room is taken to be this share of the magnitude.
    private const double UsualRoom = 0.05;

    // Fewer groups lose less by thinning, so only this share of the loss is counted on to come back in the refit.
    private const double Caution = 0.7;

    // The size is what is asked for, so a refit need be no more exact than it takes to keep a ceiling.
    private static readonly NewtonGoal Refitting = NewtonGoal.Optimum with { Tolerance = 1e-4, MayBeInexact = true };

    private SearchProblem Thin => Problem with { Threshold = Threshold };

    /// <summary>This kind of solver in place of a plain one, if a start is large enough to need it.</summary>
    public static Solver For(Solver solver, Point start, double ceiling)
    {
        var problem = solver.Problem;
        var isSuitable = problem is { CountsGroups: true, Places: not null } && solver.GetType() == typeof(Solver);
        if (!isSuitable || Indices.NonZero(start.X).Length <= LargeSize)
        {
            return solver;
        }

        var usualRoom = UsualRoom * problem.Tolerances.Magnitude(start.Value);
        var room = double.IsFinite(ceiling) ? ceiling - start.Value : usualRoom;
        return new ThinnedSolver(problem, room, ThresholdShare * room / Indices.NonZero(start.X).Length);
    }

    /// <summary>With no ceiling the points are left thin, for <see cref="Run"/> to refit.</summary>
    public override IEnumerable<Progress> Shrink(Progress start, double leastSize, double ceiling, Scratch scratch)
    {
        var isFirst = start.Memory.Thinned is null;
        var mayRelax = isFirst && Problem.Grouping!.AreAlike && double.IsFinite(ceiling);
        var relaxed = mayRelax ? Relax(start, leastSize, ceiling, scratch) : [start];
        return relaxed.Then(at => Drop(at, leastSize, ceiling, scratch));
    }

    public override IEnumerable<Progress> Run(Strategy strategy, Progress start, Aim aim, Scratch scratch)
    {
        var thin = Thinned(start, scratch);
        foreach (var next in strategy(Thin, thin, aim, scratch))
        {
            thin = next;
            yield return next with { Point = start.Point };
        }

        var refitted = Judge(thin, scratch);
        yield return Problem.Beats(aim, refitted.Point, start.Point) ? refitted : refitted with { Point = start.Point };
    }

    public override Progress Judge(Progress proposed, Scratch scratch)
    {
        var whole = Refitted(proposed.Point, scratch);
        return proposed with { Point = whole, Memory = proposed.Memory with { Thinned = (whole, proposed.Point) } };
    }

    private IEnumerable<Progress> Relax(Progress start, double leastSize, double ceiling, Scratch scratch) =>
        GroupRelaxation.Run(Problem, start.Point, Room, scratch)
            .TakeWhile(point => point.Value <= ceiling && Problem.Size(point) >= leastSize)
            .Scan(start.Point, (best, next) => Problem.Size(next) < Problem.Size(best) ? next : best)
            .Prepend(start.Point)
            .Then(last => last == start.Point ? [] : [Refitted(last, scratch)])
            .Select(point => start with { Point = point, Phase = Phase.Shrinking });

    // A thinned point may pass the ceiling and still keep it once refitted. It is not given out until then.
    private IEnumerable<Progress> Drop(Progress start, double leastSize, double ceiling, Scratch scratch)
    {
        var thin = Thinned(start, scratch);
        var raised = ceiling + Caution * (thin.Point.Value - start.Point.Value);
        var kept = start.Point;
        foreach (var next in Shrinking.Run(Thin, thin, leastSize, raised, scratch))
        {
            thin = next;
            if (IsSmaller(next.Point, kept) && next.Point.Value <= ceiling)
            {
                kept = next.Point;
            }

            // A point that has been kept is thin already, and stands for itself.
            var memory = kept == start.Point ? next.Memory : next.Memory with { Thinned = (kept, kept) };
            yield return next with { Point = kept, Memory = memory };
        }

        if (double.IsFinite(ceiling) && FirstUnder(ceiling, [thin.Point, kept]) is { } answer)
        {
            yield return answer;
        }

        Progress? FirstUnder(double limit, Point[] proposals) => proposals.Distinct()
            .Where(point => IsSmaller(point, start.Point))
            .Select(point => Judge(thin with { Point = point }, scratch))
            .FirstOrDefault(refitted => refitted.Point.Value <= limit);
    }

    private bool IsSmaller(Point point, Point other) => Problem.Size(point) < Problem.Size(other);

    private SearchProblem WithinItsGroups(Point at) =>
        Problem with { Region = Problem.Grouping!.Within(Problem.Region, at.X), Grouping = null };

    private Point Refitted(Point at, Scratch scratch) =>
        Newton.Run(WithinItsGroups(at), Refitting, at, scratch).Last().Point;

    private Progress Thinned(Progress at, Scratch scratch)
    {
        if (at.Memory.Thinned is var (whole, known) && whole == at.Point)
        {
            return at with { Point = known };
        }

        var parts = new PartSearch(WithinItsGroups(at.Point), CandidatesEach: 0);
        var thin = parts.Search(at, (moves, _) => moves.DropUpTo(Threshold, leastSize: 1, double.MaxValue), scratch).At;
        return thin with { Memory = thin.Memory with { Thinned = (at.Point, thin.Point) } };
    }
}
