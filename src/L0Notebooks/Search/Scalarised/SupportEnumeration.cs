using System.Collections.Immutable;
using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>The supports that hold some units, and any of some others.</summary>
/// <param name="In">The units that are in use, and paid for.</param>
/// <param name="Open">The units that are undecided.</param>
/// <param name="Known">The minimum over a set that holds them all.</param>
/// <param name="IsSolved">Whether that set is this one.</param>
internal sealed record Branch(int[] In, int[] Open, Saddle Known, bool IsSolved = false);

/// <summary>One state of an enumeration.</summary>
/// <param name="Best">The best point so far.</param>
/// <param name="Pending">The branches that are left.</param>
/// <param name="HasDoubt">Whether some support's minimum could not be bounded.</param>
internal sealed record EnumerationState(Saddle Best, ImmutableStack<Branch> Pending, bool HasDoubt = false)
{
    public bool IsDone => Pending.IsEmpty || Best.IsUnbounded;
}

/// <summary>Tries every support, passing over those that the dual bound of a larger one rules out.</summary>
internal static class SupportEnumeration
{
    // A bound that only prunes need not be exact.
    private const double BoundAccuracy = 1e-4;

    public static bool IsAffordable(ScalarisedProblem problem) => HasSmallTree(problem)
        || !Subsets(problem.AllUnits, problem.Aim.Limit).Skip(problem.Frame.Tuning.ListedUpTo).Any();

    /// <summary>The best point after each branch. The last is exact, unless there was a doubt.</summary>
    public static IEnumerable<Standing> Run(ScalarisedProblem problem, Standing start, Scratch scratch)
    {
        var known = start.Best with { Bound = double.NegativeInfinity };
        var branches = HasSmallTree(problem)
            ? [new(In: [], problem.AllUnits, known)]
            : Subsets(problem.AllUnits, problem.Aim.Limit).Select(units => new Branch(units, Open: [], known));
        var first = new EnumerationState(start.Best, [.. branches]);
        return Sequences.Unfold(first, state => Step(problem, state, scratch), state => state.IsDone)
            .Select(state => new Standing(state.Best, start.Memory, IsExact: state.Pending.IsEmpty && !state.HasDoubt));
    }

    /// <summary>Solves the next branch, and rules it out, takes its point, or splits it.</summary>
    public static EnumerationState Step(ScalarisedProblem problem, EnumerationState state, Scratch scratch)
    {
        var rest = state with { Pending = state.Pending.Pop(out var branch) };
        var cutoff = problem.ToBeat(state.Best) - problem.Aim.Price * branch.In.Length;
        if (IsRuledOut(branch.Known))
        {
            return rest;
        }

        if (branch.Open.Length == 0 || branch.In.Length >= problem.Aim.Limit)
        {
            var leaf = Solve(problem, branch with { Open = [] }, problem.Accuracy, cutoff, scratch);
            var isBounded = leaf.Reason is StopReason.Stationary or StopReason.ConditionMet;
            return rest with { Best = problem.Better(state.Best, leaf), HasDoubt = state.HasDoubt || !isBounded };
        }

        var needsSolving = !branch.IsSolved && problem.IsConvex;
        var relaxed = needsSolving ? Solve(problem, branch, BoundAccuracy, cutoff, scratch) : branch.Known;
        return IsRuledOut(relaxed) ? rest : rest with { Pending = Split(problem, branch, relaxed, rest.Pending) };

        bool IsRuledOut(Saddle known) => problem.IsConvex && known.Bound >= cutoff;
    }

    private static bool HasSmallTree(ScalarisedProblem problem) => problem.AllUnits.Length
        <= (problem.IsConvex ? problem.Frame.Tuning.EnumeratedUpTo : problem.Frame.Tuning.EnumeratedWithNoBoundUpTo);

    private static IEnumerable<int[]> Subsets(int[] units, double mostSize)
    {
        var pending = new Queue<(int[] Taken, int Next)>([([], 0)]);
        yield return [];
        while (pending.TryDequeue(out var subset) && subset.Taken.Length < mostSize)
        {
            for (var i = subset.Next; i < units.Length; i++)
            {
                int[] larger = [.. subset.Taken, units[i]];
                pending.Enqueue((larger, i + 1));
                yield return larger;
            }
        }
    }

    // At a zero an objective can have no value or no slope, or be stationary if it is not convex.
    private static Saddle Solve(
        ScalarisedProblem problem, Branch branch, double accuracy, double cutoff, Scratch scratch)
    {
        var region = problem.RegionOf(branch.In, branch.Open);
        var x = region.Nearest(branch.Known.X);
        var start = problem.Near(branch.Known, x, scratch);
        var willDo = double.IsFinite(start.Value) && problem.Oracle.HasSlopes(x, region.Movable, scratch);
        if (!problem.IsConvex || !willDo)
        {
            start = problem.Near(branch.Known, region.Filled(x), scratch);
        }

        return Minimax.Solve(problem, new(region, accuracy, cutoff), start, scratch);
    }

    // On the unit that would be missed most, whose branch without it is the likeliest to be ruled out.
    private static ImmutableStack<Branch> Split(
        ScalarisedProblem problem, Branch branch, Saddle relaxed, ImmutableStack<Branch> pending)
    {
        var scales = problem.Oracle.Scales(problem.Faces.Weights(relaxed.Shares));
        var weights = Indices.NonZero(relaxed.X)
            .ToLookup(problem.Frame.UnitOf, j => scales[j] * relaxed.X[j] * relaxed.X[j]);
        var unit = branch.Open.MaxBy(open => weights[open].Sum());
        var others = Array.FindAll(branch.Open, open => open != unit);
        return pending
            .Push(new(branch.In, others, relaxed))
            .Push(new([.. branch.In, unit], others, relaxed, IsSolved: !problem.Region.HasFloor));
    }
}
