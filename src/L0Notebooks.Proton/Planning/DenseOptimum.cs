namespace L0Notebooks.Proton;

/// <summary>The best plan with no sparsity and no least weight.</summary>
internal static class DenseOptimum
{
    // A start need not be accurate.
    private const double StartTolerance = 1e-2;

    /// <summary>The iterates towards it, for the case's own objective.</summary>
    public static IEnumerable<MultiplierState> Of(PlanProblem problem) => Start(problem)
        .Select(progress => new MultiplierState(problem.Lagrangian, progress))
        .Then(start => Of(problem, problem.Lagrangian, start.Weights).Skip(1));

    /// <summary>The start and the iterates from it, for any objective.</summary>
    /// <exception cref="InfeasibleException">The multipliers did not settle.</exception>
    public static IEnumerable<MultiplierState> Of(PlanProblem problem, Lagrangian goal, double[] start) => goal
        .Solve(start, (revised, weights) => problem.Engine(revised, problem.Relaxed).Minimise(weights))
        .Then(last => last.IsSettled ? [] : throw Unsettled(last.Lagrangian.Worst(last.Weights)));

    private static InfeasibleException Unsettled(string? constraint) => new(constraint is { } name
        ? $"No plan was found that keeps the dose constraints; the furthest off is {name}."
        : "The scalarisation did not converge.");

    // An EUD with a negative exponent is flat while any voxel has no dose, so planning starts from a uniform dose.
    private static IEnumerable<Progress> Start(PlanProblem problem)
    {
        var own = problem.Case;
        var noDose = new double[own.DoseMatrix.Columns];
        var standIn = own with
        {
            Structures = [.. own.Structures.Select(s => s with { Goals = [.. s.Goals.Select(Uniform)] })],
        };
        if (standIn.Structures.Equals(own.Structures))
        {
            return problem.Engine(problem.Lagrangian, problem.Relaxed).Minimise(noDose).Take(1);
        }

        var loss = new SumLoss([.. standIn.Objectives().Select(part => part.Loss)]);
        var objective = new Lagrangian(own.Reached.Map, loss, []);
        return problem.Engine(objective, problem.Relaxed).Minimise(noDose, StartTolerance);

        static DoseGoal Uniform(DoseGoal goal) =>
            goal is Eud { Exponent: < 0 } eud ? new SquaredDeviation(eud.Dose, eud.Penalty) : goal;
    }
}
