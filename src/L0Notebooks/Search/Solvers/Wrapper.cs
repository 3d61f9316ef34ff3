namespace L0Notebooks;

/// <summary>A solver that leaves to another whatever it does not override.</summary>
internal abstract record Wrapper(Solver Inner) : Solver
{
    public override SearchProblem Problem => Inner.Problem;

    public override Solver With(Func<SearchProblem, SearchProblem> change) => this with { Inner = Inner.With(change) };

    public override Point At(double[] x, Scratch scratch) => Inner.At(x, scratch);

    public override SearchProblem Near(Progress at, Scratch scratch) => Inner.Near(at, scratch);

    public override Surrogate Softened(Progress at, Scratch scratch) => Inner.Softened(at, scratch);

    public override Progress Judge(Progress proposed, Scratch scratch) => Inner.Judge(proposed, scratch);

    public override IEnumerable<Progress> Minimise(Progress start, NewtonGoal goal, Scratch scratch) =>
        Inner.Minimise(start, goal, scratch);

    public override IEnumerable<Progress> Refit(Progress start, Scratch scratch) => Inner.Refit(start, scratch);

    public override Progress Round(Progress at, Scratch scratch) => Inner.Round(at, scratch);

    public override Visit<T> Visit<T>(Progress at, Aim aim, T first, Mover<T> mover, Scratch scratch) =>
        Inner.Visit(at, aim, first, mover, scratch);

    public override Drops Drop(Progress at, Stride stride, Scratch scratch) => Inner.Drop(at, stride, scratch);

    public override IEnumerable<Progress> Run(Strategy strategy, Progress start, Aim aim, Scratch scratch) =>
        Inner.Run(strategy, start, aim, scratch);
}
