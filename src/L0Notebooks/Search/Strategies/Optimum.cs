namespace L0Notebooks;

/// <summary>The stages that involve no choice of support.</summary>
internal static class Optimum
{
    /// <summary>
    /// The iterates towards the minimum with no sparsity, and then that minimum rounded to the floors.
    /// </summary>
    public static IEnumerable<Progress> Run(SearchProblem problem, Progress start, Scratch scratch) =>
        Newton.Run(problem.Relaxation, NewtonGoal.Optimum, start.Point, scratch)
            .Select(start.After)
            .Then(at => at.Point.IsUnbounded ? [] : [Round(problem, at, scratch)]);

    /// <summary>The step that rounds a point of the relaxation to the floors.</summary>
    public static Progress Round(SearchProblem problem, Progress at, Scratch scratch) =>
        at with { Point = Floors.Round(problem, at.Point, scratch) };

    /// <summary>The iterates towards the minimum over what a point has in use.</summary>
    public static IEnumerable<Progress> Refit(SearchProblem problem, Progress start, Scratch scratch) =>
        Newton.Refits(problem, start.Point, NewtonGoal.ForAnAnswer, scratch).Select(start.After);
}
