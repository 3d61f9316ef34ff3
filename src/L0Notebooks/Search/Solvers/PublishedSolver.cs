namespace L0Notebooks;

/// <summary>How variables or groups are chosen: by support search, or by a published method.</summary>
internal enum Selection { Search, DropLightest, ReweightedL1, Pdasc, Admm, HalfNorm }

/// <summary>Shrinks by the best of some published methods. They take no floors, and make no exchanges.</summary>
internal sealed record PublishedSolver(Solver Inner, Selection Method) : Wrapper(Inner)
{
    /// <summary>A method at each of its settings, where none is always the better.</summary>
    public static Baseline[] SettingsOf(Selection method) => method switch
    {
        Selection.DropLightest => [new DropLightest(), new DropLightest(Rounds: 1)],
        Selection.ReweightedL1 => [new ReweightedL1()],
        Selection.Pdasc => [new Pdasc(), new Pdasc(Rounds: 5)],
        Selection.Admm => [new Admm()],
        Selection.HalfNorm => [new HalfNorm()],
        _ => [],
    };

    public override IEnumerable<Progress> Run(Strategy strategy, Progress start, Aim aim, Scratch scratch) => [];

    public override IEnumerable<Progress> Shrink(Progress start, Stride stride, Scratch scratch)
    {
        return SettingsOf(Method)
            .SelectMany(setting => new LambdaPath(setting, IsDense).Run(Inner, start, scratch))
            .Scan(start, (best, next) => Rank(next.Point).CompareTo(Rank(best.Point)) < 0 ? next : best);

        bool IsDense(Point point) =>
            double.IsFinite(stride.Ceiling) ? stride.Allows(point) : Problem.Size(point) > stride.LeastSize;

        (double Size, double Value) Rank(Point point) => stride.Allows(point)
            ? (Math.Max(stride.LeastSize, Problem.Size(point)), point.Value)
            : (double.PositiveInfinity, point.Value);
    }
}
