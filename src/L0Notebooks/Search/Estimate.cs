namespace L0Notebooks;

/// <summary>Where the <see cref="Engine"/> stands: a point, and all that it has learnt on the way.</summary>
/// <param name="X">The point, never written to.</param>
internal sealed record Estimate(double[] X)
{
    /// <summary>What was being minimised, at the point.</summary>
    public double Value { get; private init; }

    /// <summary>The work that led here.</summary>
    public Phase Phase { get; private init; }

    /// <summary>Whether that work ran out of steps.</summary>
    public bool HitStepLimit { get; private init; }

    private Memory? Memory { get; init; }

    public static Estimate Of(Progress at) => new(at.Point.X)
    {
        Value = at.Point.Value,
        Phase = at.Phase,
        HitStepLimit = at.Reason == StopReason.StepLimit,
        Memory = at.Memory,
    };

    /// <summary>This estimate with a guess at the multipliers of φ's faces. The engine must have made it.</summary>
    public Estimate Guessing(Vec shares) => this with { Memory = Memory! with { Multipliers = new(shares, Odds: []) } };

    /// <summary>This estimate for a like problem, whose constraints may have other levels and further rows.</summary>
    public Estimate For(LossProblem problem)
    {
        if (Memory is not { } known)
        {
            return this;
        }

        ConstraintTerm[] terms = [.. problem.Constraints.Zip(known.Constraints, (own, earlier) => own.After(earlier))];
        var ofFaces = known.Multipliers is { } multipliers ? multipliers with { Odds = [] } : null;
        return this with { Memory = known with { Constraints = terms, Multipliers = ofFaces } };
    }

    /// <summary>Whether a problem's constraints hold here, with multipliers that need no revising.</summary>
    public bool IsSettled(LossProblem problem) => problem.IsSettled(X, Terms(problem));

    /// <summary>The name of the constraint that is furthest from that.</summary>
    public string? FurthestOff(LossProblem problem)
    {
        var image = problem.Map.Multiply(X);
        return Terms(problem).MaxBy(term => term.Change(image))?.Name;
    }

    /// <summary>The constraints with their latest multipliers. The problem may have gained some at its end.</summary>
    public ConstraintTerm[] Terms(LossProblem problem) =>
        [.. problem.Constraints.Select((stated, i) => Memory?.Constraints.ElementAtOrDefault(i) ?? stated)];

    /// <summary>The start of a search. What drops cost belongs to one measure of size, so it is forgotten.</summary>
    public Progress StartOf(LossProblem problem, Solver solver, Scratch scratch)
    {
        var memory = Memory ?? Memory.Fresh(solver.Problem);
        return new(solver.At(X, scratch), memory with { Constraints = Terms(problem), DropCosts = [], Thinned = null });
    }
}
