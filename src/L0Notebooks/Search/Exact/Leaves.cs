using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// Settles what one support is worth. The tree has only the Hessian's word for it.
/// </summary>
internal static class Leaves
{
    // Each step on the true objective gains at least five digits on a support that is well conditioned.
    private const int MostRefinements = 10;

    /// <summary>
    /// The state after a support has been judged. <paramref name="bound"/> is what is known of it already.
    /// </summary>
    public static ProofState Visit(
        ProofProblem problem, ProofState state, int[] support, double bound, Dependencies dependencies, Scratch scratch)
    {
        var elimination = problem.On(support).Invert(scratch.Stop);
        if (!CanBeTrusted(elimination, dependencies))
        {
            return state.Doubting(bound, ProofObstacle.NearlyDependent);
        }

        return Within(problem, state, problem.Search.Region.Relaxed(), support, bound, scratch);
    }

    // A variable that comes out under its floor is tried at zero, and then above the floor.
    private static ProofState Within(
        ProofProblem problem, ProofState state, Region region, int[] support, double bound, Scratch scratch)
    {
        var incumbent = state.Incumbent;
        var modelled = Relaxation.Of(problem, region, support, scratch);
        if (modelled.Bound >= incumbent.Value + problem.Rounding(incumbent))
        {
            return state;
        }

        var point = Refine(problem.Search with { Region = region }, support, modelled.X, scratch);
        if (!double.IsFinite(point.Value))
        {
            return state.Doubting(bound, ProofObstacle.Rounding);
        }

        var floors = problem.Search.Region;
        if (Array.FindAll(support, j => point.X[j] != 0 && !floors.Holds(j, point.X[j])) is [var under, ..])
        {
            var without = Within(problem, state, region, [.. support.Except([under])], bound, scratch);
            var floored = floors.Relaxed(j => j != under && region.Holds(j, 0));
            return Within(problem, without, floored, support, bound, scratch);
        }

        var rounding = problem.Rounding(point) + problem.Rounding(incumbent);
        if (point.Value < incumbent.Value - rounding)
        {
            return state with { Incumbent = point };
        }

        var used = Indices.NonZero(modelled.X).Union(Indices.NonZero(point.X));
        var isRival = used.Except(problem.Search.Region.InUse(incumbent.X)).Any();
        var isHidden = point.Value <= incumbent.Value + rounding && rounding > problem.Tie(incumbent);
        var lowest = Math.Max(problem.Floor, Math.Min(point.Value, incumbent.Value) - rounding);
        var judged = point.Value < incumbent.Value && !isRival ? state with { Incumbent = point } : state;
        return isRival && isHidden
            ? judged.Doubting(lowest, ProofObstacle.Rounding) with { Ties = state.Ties + 1 }
            : judged;
    }

    /// <summary>Whether an elimination's minimum is that of all its variables, and can be computed.</summary>
    public static bool CanBeTrusted(Elimination elimination, Dependencies dependencies) =>
        elimination.IsWellConditioned
        && elimination.Dependent.All(j => dependencies.IsRedundant(j, elimination.Independent));

    /// <summary>The minimum over some variables, to the last digits that the objective itself can give.</summary>
    public static Point Refine(SearchProblem search, int[] variables, double[] start, Scratch scratch)
    {
        var goal = new NewtonGoal(Tolerance: 0, MostRefinements, Entrants: (_, _, _) => variables);
        var within = search with { Region = search.Region.Only(j => start[j] != 0 || variables.Contains(j)) };
        var first = within.At(start, scratch);
        return double.IsFinite(first.Value) ? Newton.Run(within, goal, first, scratch).Last().Point : first;
    }
}
