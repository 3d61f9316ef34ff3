using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>One round through the parts.</summary>
/// <param name="At">Where it has led.</param>
/// <param name="DropCosts">What each drop would then cost, ascending.</param>
/// <param name="DropsUndone">The drops that were made in parts which had to be put back.</param>
internal sealed record Round(Progress At, double[] DropCosts, int DropsUndone);

/// <summary>
/// Searches a large support a part at a time, with the rest held. A round takes time in proportion to the support,
/// where one model of it all takes it with the cube.
/// </summary>
/// <param name="Problem">The problem, which must have places.</param>
/// <param name="CandidatesEach">A part's candidates for each variable that it has in use.</param>
/// <param name="Ceiling">A part whose moves take the value above this is put back as it was.</param>
internal sealed record PartSearch(
    SearchProblem Problem, double CandidatesEach, double Ceiling = double.PositiveInfinity)
{
    /// <summary>One model finds the better moves, and up to this many variables it can be afforded.</summary>
    public const int MostForOneModel = 1400;

    // Parts of half the size lose 0.5% in size.
    private const int InUseEach = 800;

    // Enough to pass the effect of a round's moves on to the other parts.
    private const int RefitPasses = 60;

    /// <summary>Whether a point is searched in parts.</summary>
    public static bool IsNeeded(SearchProblem problem, Point at) =>
        problem is { Places: not null, Grouping: null } && Indices.NonZero(at.X).Length > MostForOneModel;

    /// <summary>An aim for the whole, as one for some moves. They get all that is left under its limit.</summary>
    public Aim Share(Aim aim, Moves moves, Point whole) =>
        aim with { Limit = aim.Limit - Problem.Size(whole) + moves.Size };

    /// <summary>Makes moves in each part in turn, given the whole point so far, and then refits the whole.</summary>
    public Round Search(Progress start, Action<VariableMoves, Point> move, Scratch scratch)
    {
        var round = Visit(start, move, scratch);
        var refitted = InexactNewton.Refit(Problem, round.At.Point, RefitPasses, scratch);
        return round with { At = round.At with { Point = refitted } };
    }

    /// <summary>What each drop would cost with the other parts held, ascending.</summary>
    public static double[] DropCosts(SearchProblem problem, Progress at, Scratch scratch) =>
        new PartSearch(problem, CandidatesEach: 0).Visit(at, (_, _) => { }, scratch).DropCosts;

    private Round Visit(Progress start, Action<VariableMoves, Point> move, Scratch scratch)
    {
        var (point, memory, _, _) = start;
        var random = scratch.GeneratorAt(memory.Random);
        var costs = new List<double>();
        var undone = 0;
        foreach (var part in Problem.Places!.Parts(point.X, InUseEach, random))
        {
            var used = Array.FindAll(part, j => point.X[j] != 0);
            var places = (int)(CandidatesEach * used.Length);
            var candidates = Candidates.Within(Problem, point, memory, part, places, scratch);
            var model = Models.On(Problem, point, used, candidates.Variables, scratch);
            var moves = new VariableMoves(model, candidates.Memory, random, Problem.Sizes?.Pick(model.Columns));
            var costsBefore = moves.DropCosts();
            move(moves, point);
            var moved = Problem.At(model.Snapshot().Over(point.X), scratch);
            var isKept = double.IsFinite(moved.Value) && moved.Value <= Ceiling;
            costs.AddRange(isKept ? moves.DropCosts() : costsBefore);
            undone += isKept ? 0 : Math.Max(0, used.Length - model.Size);
            point = isKept ? moved : point;
            memory = moves.Memory;
        }

        return new(start with { Point = point, Memory = memory }, [.. costs.Order()], undone);
    }
}
