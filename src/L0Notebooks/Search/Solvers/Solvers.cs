using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>A point from which a solver is to shrink, and the value that it must then stay under.</summary>
internal sealed record ThinningTask(Point Start, double Ceiling = double.PositiveInfinity);

/// <summary>The one place that chooses a stack of solvers.</summary>
internal static class Solvers
{
    // With no ceiling, the room is taken to be this share of the magnitude.
    private const double UsualRoom = 0.05;

    /// <summary>The solver of a problem over a matrix.</summary>
    /// <param name="stated">The problem.</param>
    /// <param name="task">What it is to shrink, if anything.</param>
    /// <param name="terms">The constraints' terms, if their multipliers are to stay as they are.</param>
    public static Solver For(LossProblem stated, ThinningTask? task = null, ConstraintTerm[]? terms = null) =>
        terms is null && stated.Constraints.Length > 0
            ? new ConstrainedSolver(stated, own => For(stated, task, own), task?.Ceiling ?? double.PositiveInfinity)
            : For(stated.Smooth(terms ?? []), task, stated.Maximum(terms ?? []), stated.Method);

    /// <summary>The solver of a smooth problem, or of a maximum with that problem's settings.</summary>
    public static Solver For(
        SearchProblem problem, ThinningTask? task, ScalarisedProblem? maximum = null, Selection method = default)
    {
        Solver solver = new ModelSolver(problem);
        solver = problem.Places is null ? solver : new PartsSolver(solver);
        solver = maximum is null ? solver : new MaximumSolver(solver, maximum);
        if (method != Selection.Search)
        {
            return new PublishedSolver(solver, method);
        }

        var inUse = task is null ? 0 : Indices.NonZero(task.Start.X).Length;
        var needsWorkingSet = problem.CountsGroups && inUse > problem.Tuning.WorkingSetAbove;
        return needsWorkingSet ? new WorkingSetSolver(solver, RoomFor(task!), inUse) : solver;

        double RoomFor(ThinningTask own) => double.IsFinite(own.Ceiling)
            ? own.Ceiling - own.Start.Value
            : UsualRoom * problem.Tolerances.Magnitude(own.Start.Value);
    }
}
