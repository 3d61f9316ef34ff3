// Hestenes and Powell: the method of multipliers.
namespace L0Notebooks;

/// <summary>
/// Keeps constraints by an augmented Lagrangian, whose multipliers travel in the memory. <see cref="Minimise"/> and
/// <see cref="Refit"/> give the Lagrangian's values. Elsewhere a value is the objective's, or infinite at a point that
/// breaks a constraint.
/// </summary>
/// <param name="Stated">The constraints, and what they act on.</param>
/// <param name="Penalised">The solver of the objective plus some terms.</param>
/// <param name="Ceiling">A strategy's answer is not taken if restoring the constraints lifts it above this.</param>
internal sealed record ConstrainedSolver(LossProblem Stated, Func<ConstraintTerm[], Solver> Penalised, double Ceiling)
    : Wrapper(Penalised([]))
{
    // The share of the size that is dropped before the constraints are restored.
    private const double UsualStride = 0.15;

    // The revisions of the multipliers after which a size is given up.
    private const int RevisionsForASize = 7;

    // More than any size, but less than that of a choice of groups that is forbidden.
    private const double AnySize = 1e100;

    private delegate IEnumerable<Progress> Stage(Solver penalised, Progress start);

    // Each trial takes several searches.
    public override Pace Pace => new(ShortestStride: 0.02, StrideAfterAnnealing: 0.03, AnnealsEachSize: false);

    public override Solver With(Func<SearchProblem, SearchProblem> change) =>
        new ConstrainedSolver(Stated, terms => Penalised(terms).With(change), Ceiling);

    public override Point At(double[] x, Scratch scratch) =>
        Stated.Holds(x) ? Inner.At(x, scratch) : new(x, double.PositiveInfinity);

    public override IEnumerable<Progress> Minimise(Progress start, NewtonGoal goal, Scratch scratch) =>
        Settle(start, (solver, at) => solver.Minimise(at, goal, scratch), Stated.MostRevisions, scratch);

    public override IEnumerable<Progress> Refit(Progress start, Scratch scratch) =>
        Settle(Renewed(start), (solver, at) => solver.Refit(at, scratch), Stated.MostRevisions, scratch);

    // Rounding can break a constraint at once, and then all depends on restoring it, at any size.
    public override Progress Round(Progress at, Scratch scratch)
    {
        var rounded = Once(at, (solver, from) => [solver.Round(from, scratch)], scratch).Last();
        return Verified(Restore(rounded, AnySize, Stated.MostRevisions, scratch).Last(), scratch);
    }

    public override Drops Drop(Progress at, Stride stride, Scratch scratch)
    {
        var size = Problem.Size(at.Point);
        var limit = Math.Min(stride.SizeAfter(size, UsualStride), size - Stride.Sliver);
        var shrunk = Once(at, (solver, from) => solver.Shrink(from, new(limit), scratch), scratch).Last();
        var next = Verified(Restore(shrunk, Problem.Size(shrunk.Point), RevisionsForASize, scratch).Last(), scratch);
        var isKept = stride.Allows(next.Point) && Problem.Size(next.Point) < size;
        var count = Problem.Units(at.Point.X).Length - Problem.Units(next.Point.X).Length;
        return new(isKept ? next : at, Math.Min(UsualStride, stride.Longest), count, FellShort: !isKept);
    }

    // The start stands meanwhile, so that a run which is stopped has a point that keeps the constraints.
    public override IEnumerable<Progress> Run(Strategy strategy, Progress start, Aim aim, Scratch scratch)
    {
        var allowed = new Stride(LeastSize: 0, Ceiling);
        return Once(start, (solver, at) => solver.Run(strategy, at, aim, scratch), scratch)
            .Then(end => Restore(end, Math.Min(aim.Limit, AnySize), RevisionsForASize, scratch))
            .Meanwhile(start, last => OrStart(Verified(last, scratch)));

        Progress OrStart(Progress found) => allowed.Allows(found.Point) || !allowed.Allows(start.Point) ? found : start;
    }

    private static Progress Renewed(Progress at) =>
        at with { Memory = at.Memory with { Constraints = [.. at.Memory.Constraints.Select(term => term.Renewed())] } };

    private IEnumerable<Progress> Once(Progress start, Stage stage, Scratch scratch)
    {
        var solver = Penalised(start.Memory.Constraints);
        var first = start with { Point = solver.At(start.Point.X, scratch) };
        return stage(solver, first).Prepend(first);
    }

    // Minimises and revises, until the multipliers settle or the revisions run out.
    private IEnumerable<Progress> Settle(Progress start, Stage minimise, int revisions, Scratch scratch) =>
        Once(start, minimise, scratch).Skip(1).Then(last => revisions <= 1 || IsSettled(last)
            ? []
            : Settle(Revised(last), minimise, revisions - 1, scratch));

    // Exchanges are allowed, so a constraint at its limit steers the search instead of ending it.
    private IEnumerable<Progress> Restore(Progress start, double size, int revisions, Scratch scratch)
    {
        return Stated.Holds(start.Point.X) ? [start] : Settle(Revised(start), Exchange, revisions, scratch);

        IEnumerable<Progress> Exchange(Solver solver, Progress from) =>
            solver.Refit(from, scratch).Then(at => solver.Run(LocalSearch.Run, at, Aim.AtMost(size), scratch));
    }

    private Progress Verified(Progress at, Scratch scratch) =>
        Renewed(Revised(at)) with { Point = At(at.Point.X, scratch) };

    private bool IsSettled(Progress at) => Stated.IsSettled(at.Point.X, at.Memory.Constraints);

    private Progress Revised(Progress at)
    {
        var image = Stated.Map.Multiply(at.Point.X);
        ConstraintTerm[] revised = [.. at.Memory.Constraints.Select(term => term.Revised(image))];
        return at with { Memory = at.Memory with { Constraints = revised } };
    }
}
