using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>
/// Settles what one support is worth. The tree knows nothing of bounds, and has only the Hessian's word.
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

        var incumbent = state.Incumbent;
        var (modelled, error) = Model(problem, support, scratch.Stop);
        if (modelled.Value - error >= incumbent.Value + problem.Rounding(incumbent))
        {
            return state;
        }

        var point = Refine(problem.Search, support, modelled.X, scratch);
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
        return Newton.Run(search, goal, search.At(start, scratch), scratch).Last().Point;
    }

    // The minimum within the bounds as the Hessian has it, and how far that may be out.
    private static (Point Point, double Error) Model(ProofProblem problem, int[] support, CancellationToken stop)
    {
        var origin = problem.Origin;
        var expansion = new Expansion(support, problem.Slope.Pick(support), []);
        var model = new LocalModel(expansion, problem.Block(support), origin, problem.Search.Region, new(0, 0, stop));
        model.SolveWithAll();
        var x = model.Snapshot().Spread();
        var distance = support.Sum(j => problem.Hessian[j, j] * Math.Pow(x[j] - origin.X[j], 2));
        return (new(x, model.Value), problem.Margin + problem.Shift * distance);
    }
}
