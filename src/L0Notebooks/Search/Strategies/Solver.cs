namespace L0Notebooks;

/// <summary>A way to search a smooth objective, as the states that it leads to from a start.</summary>
internal delegate IEnumerable<Progress> Strategy(Solver solver, Progress start, Aim aim, Scratch scratch);

/// <summary>Makes moves on one model for an aim, given what it returned for the model before.</summary>
internal delegate T Mover<T>(T before, Moves moves, Aim aim);

/// <summary>What moves on the models at a point have led to.</summary>
/// <param name="Result">What the mover returned for the last model.</param>
/// <param name="Memory">The memory to go on with.</param>
/// <param name="Last">Where the moves ended.</param>
/// <param name="Best">The best that they passed, if they noted any.</param>
/// <param name="Margin">A gain that is small beside what the variables in use are worth.</param>
internal sealed record Visit<T>(T Result, Memory Memory, Proposal Last, Proposal? Best, double Margin)
{
    /// <summary>The most promising single moves from the start. They are made only if they are read.</summary>
    public IEnumerable<Proposal> Neighbours { get; init; } = [];
}

/// <summary>A smooth problem that stands for the objective, and the way back to true values and multipliers.</summary>
internal sealed record Surrogate(SearchProblem Problem, Func<Progress, Progress> Evaluate);

/// <summary>The operations that every search is made of. Wrappers add to them, and each is a solver again.</summary>
internal abstract record Solver
{
    /// <summary>The region, the measure of size and the settings. Its oracle serves only a smooth objective.</summary>
    public abstract SearchProblem Problem { get; }

    /// <summary>How much a trial of a smaller size may cost.</summary>
    public virtual Pace Pace => new();

    /// <summary>The same solver on a related problem.</summary>
    public abstract Solver With(Func<SearchProblem, SearchProblem> change);

    /// <summary>A point with its true value.</summary>
    public abstract Point At(double[] x, Scratch scratch);

    /// <summary>The smooth problem that agrees with the objective to first order at a point.</summary>
    public abstract SearchProblem Near(Progress at, Scratch scratch);

    /// <summary>The same for long steps.</summary>
    public abstract Surrogate Softened(Progress at, Scratch scratch);

    /// <summary>What a point that was fitted on either is truly worth.</summary>
    public abstract Progress Judge(Progress proposed, Scratch scratch);

    /// <summary>The iterates towards the minimum with no sparsity. There must be no floor.</summary>
    public abstract IEnumerable<Progress> Minimise(Progress start, NewtonGoal goal, Scratch scratch);

    /// <summary>The iterates towards the minimum over what a point has in use.</summary>
    public abstract IEnumerable<Progress> Refit(Progress start, Scratch scratch);

    /// <summary>A point of the relaxation, rounded to the floors.</summary>
    public abstract Progress Round(Progress at, Scratch scratch);

    /// <summary>Makes moves on the models at a point.</summary>
    public abstract Visit<T> Visit<T>(Progress at, Aim aim, T first, Mover<T> mover, Scratch scratch);

    /// <summary>One stride of backward elimination.</summary>
    public abstract Drops Drop(Progress at, Stride stride, Scratch scratch);

    /// <summary>The states of a strategy, which is given a solver of a smooth objective.</summary>
    public abstract IEnumerable<Progress> Run(Strategy strategy, Progress start, Aim aim, Scratch scratch);

    /// <summary>Ever smaller points, down to a size or until the value would pass a ceiling.</summary>
    public virtual IEnumerable<Progress> Shrink(Progress start, Stride stride, Scratch scratch) =>
        Shrinking.Run(this, start, stride, scratch);
}
