namespace L0Notebooks;

/// <summary>A model's variables, with the value and merit that it foretells for them.</summary>
internal sealed record Proposal(Snapshot Snapshot, double Value, double Merit)
{
    // A refit can gain no more than the model was wrong by, so one that is right to these shares needs none.
    private const double QuadraticError = 1e-7, PiecewiseError = 1e-5;

    /// <summary>The point with its true value, if it needs no judging.</summary>
    public Point? Refitted { get; private init; }

    public static Proposal Of(Point refitted, double merit) =>
        new(new([], [], refitted.X.Length), refitted.Value, merit) { Refitted = refitted };

    /// <summary>What the proposal is truly worth. Unless the objective is curved, its model is then lost.</summary>
    public Point Judge(SearchProblem problem, Scratch scratch)
    {
        if (Refitted is not null || problem.Oracle.IsCurved)
        {
            return Refitted ?? Newton.Refit(problem, problem.At(Snapshot.Spread(), scratch.Refits), scratch.Refits);
        }

        // A group's model holds only some of its variables.
        var point = problem.At(Snapshot.Spread(), scratch);
        var mayBeExact = !problem.CountsGroups || problem.IsThinned;
        var share = problem.Oracle.IsQuadratic ? QuadraticError : PiecewiseError;
        var isAsForetold = Math.Abs(point.Value - Value) <= share * problem.Tolerances.Magnitude(point.Value);
        return mayBeExact && isAsForetold ? point : Newton.Refit(problem, point, scratch);
    }
}
