namespace L0Notebooks;

/// <summary>A model's variables, with the value and merit that it foretells for them.</summary>
internal sealed record Proposal(Snapshot Snapshot, double Value, double Merit)
{
    // A refit can gain no more than the model was wrong by, so one that is right to these shares needs none.
    private const double QuadraticError = 1e-7, PiecewiseError = 1e-5;

    /// <summary>What the proposal is truly worth. This may overwrite the model that made it.</summary>
    public Point Judge(SearchProblem problem, Scratch scratch)
    {
        var point = problem.At(Snapshot.Spread(), scratch);

        // A group's model holds only some of its variables, and a curved objective's is never exact.
        var mayBeExact = (!problem.CountsGroups || problem.Fee is not null) && !problem.Oracle.IsCurved;
        var share = problem.Oracle.IsQuadratic ? QuadraticError : PiecewiseError;
        var isAsForetold = Math.Abs(point.Value - Value) <= share * problem.Tolerances.Magnitude(point.Value);
        return mayBeExact && isAsForetold ? point : Newton.Refit(problem, point, scratch);
    }
}
