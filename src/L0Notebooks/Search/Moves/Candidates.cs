using System.Runtime.CompilerServices;
using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>Variables out of use that get a place in a model, and the memory after choosing them.</summary>
internal sealed record Candidates(int[] Variables, Memory Memory)
{
    // A model costs the square of its order for each move, so even a large support gets only so many.
    private const int ForEachInUse = 5, Many = 700, Most = 1200;

    // The share of the places that go to remembered variables, and what is left of a promise after each model.
    private const double RememberedShare = 0.2, Fade = 0.97;

    // The most promising variables, among which twins are looked for.
    private const int TwinPool = 666;

    // Twins are columns whose cosine is above the least likeness.
    private const int TwinsEach = 6;
    private const double LeastLikeness = 0.3;

    // A curved model's Gram matrix is built afresh at every step, so among many variables it gets fewer of both.
    private const int FrugalFew = 80, FrugalTwinsEach = 2;

    // Variables of groups out of use: at most so many in all, and at least so many of each group that is taken.
    private const int MostOutsiders = 500, LeastOfAGroup = 12;

    /// <summary>The candidates at a point. A <paramref name="quick"/> choice may skip most of a wide matrix.</summary>
    public static Candidates At(SearchProblem problem, Point at, Memory memory, Scratch scratch, bool quick = false)
    {
        var wide = problem.Tuning.WideAbove;
        var pool = quick && problem.Dimension > wide ? Promising(memory, wide / 4) : problem.Part;
        var scores = EntryScores.At(problem, at, scratch, pool);
        if (problem.CandidatesEach is { } each)
        {
            var inUse = problem.Part?.Count(j => at.X[j] != 0) ?? Indices.NonZero(at.X).Length;
            return Wanted(at, scores, memory, (int)(each * inUse));
        }

        if (problem.Grouping is not { } groups)
        {
            return Among(problem, at, scores, memory);
        }

        var used = groups.Used(problem.Region, at.X);
        double[] insideScores = [.. scores.Select((score, j) => used[groups.GroupOf[j]] ? score : EntryScores.Barred)];
        var inside = Among(problem, at, insideScores, memory);
        return inside with { Variables = [.. inside.Variables, .. Outsiders(problem, groups, at, used, scores)] };
    }

    // Those that score highest now, those that did before, and the near twins of those in use, which score nothing
    // but may still do better in exchange.
    private static Candidates Among(SearchProblem problem, Point at, double[] scores, Memory memory)
    {
        var places = Places(problem, Indices.NonZero(at.X).Length);
        var (wanted, renewed) = Wanted(at, scores, memory, places);
        if (wanted.Length < places)
        {
            return new(wanted, renewed);
        }

        var used = problem.Region.Counted(at.X);
        var paired = used.Length <= problem.Tuning.Candidates ? WithTwins(problem, used, renewed) : renewed;
        var twins = used.SelectMany(j => paired.Twins.GetValueOrDefault(j, []));
        return new([.. wanted.Union(twins.Where(j => scores[j] > EntryScores.Barred))], paired);
    }

    private static Candidates Wanted(Point at, double[] scores, Memory memory, int places)
    {
        var highest = Indices.Best(scores, places - (int)(places * RememberedShare));
        var renewed = memory with { Promise = Renewed(memory.Promise, at.X, scores, highest) };
        return new([.. highest, .. Remembered(renewed.Promise, scores, highest, places - highest.Length)], renewed);
    }

    private static bool IsFrugal(SearchProblem problem) =>
        problem.Oracle.IsMildlyCurved && problem.Dimension > 2 * problem.Tuning.Candidates;

    private static int Places(SearchProblem problem, int size)
    {
        var few = IsFrugal(problem) ? FrugalFew : problem.Tuning.Candidates;
        var many = Math.Min(ForEachInUse * size, Math.Clamp(problem.Dimension / 10, Many, Most));
        return size <= problem.Tuning.FewCandidatesUpTo ? few : many;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Renewed(double[] promise, double[] x, double[] scores, int[] highest)
    {
        var top = highest is [var first, ..] && scores[first] > 0 ? scores[first] : double.PositiveInfinity;
        var renewed = GC.AllocateUninitializedArray<double>(promise.Length);
        for (var j = 0; j < renewed.Length; j++)
        {
            var now = x[j] != 0 ? 1 : double.MaxNative(0, scores[j]) / top;
            renewed[j] = double.MaxNative(Fade * promise[j], now);
        }

        return renewed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Remembered(double[] promise, double[] scores, int[] taken, int count)
    {
        var open = GC.AllocateUninitializedArray<double>(promise.Length);
        for (var j = 0; j < open.Length; j++)
        {
            open[j] = scores[j] > EntryScores.Barred ? promise[j] : EntryScores.Barred;
        }

        foreach (var j in taken)
        {
            open[j] = EntryScores.Barred;
        }

        return Indices.Best(open, count);
    }

    private static int[] Promising(Memory memory, int count) => [.. Indices.Best(memory.Promise, count).Order()];

    // A variable's twins are looked for once, among those that have been wanted.
    private static Memory WithTwins(SearchProblem problem, int[] used, Memory memory)
    {
        var newcomers = Array.FindAll(used, j => !memory.Twins.ContainsKey(j));
        if (newcomers.Length == 0)
        {
            return memory;
        }

        var pool = Promising(memory, TwinPool);
        var found = newcomers.Select(j => KeyValuePair.Create(j, TwinsOf(problem, j, pool)));
        return memory with { Twins = memory.Twins.AddRange(found) };
    }

    private static int[] TwinsOf(SearchProblem problem, int j, int[] pool)
    {
        var coupling = problem.Oracle.Coupling(j, pool) ?? [];
        double[] likeness = [.. coupling.Zip(pool, Cosine)];
        var count = IsFrugal(problem) ? FrugalTwinsEach : TwinsEach;
        return Array.ConvertAll(Indices.Best(likeness, count, floor: LeastLikeness), i => pool[i]);

        double Cosine(double product, int other) =>
            other == j ? 0 : Math.Abs(product) / Math.Sqrt(problem.Scales[j] * problem.Scales[other]);
    }

    // Of each promising group out of use, half as many variables again as a group in use has.
    private static List<int> Outsiders(SearchProblem problem, Grouping groups, Point at, bool[] used, double[] scores)
    {
        var groupsInUse = used.AsSpan().Count(true);
        var each = Math.Max(LeastOfAGroup, 3 * Indices.NonZero(at.X).Length / Math.Max(1, 2 * groupsInUse));
        double[] groupScores = [.. used.Select((inUse, group) => inUse ? EntryScores.Barred : Score(group))];
        var outsiders = new List<int>();
        foreach (var group in Indices.Best(groupScores, MostOutsiders))
        {
            if (outsiders.Count > MostOutsiders)
            {
                break;
            }

            // Variables of either sign all come in with their group.
            int[] open = [.. groups.Members[group].Where(j => scores[j] > EntryScores.Barred)];
            var count = open.Any(j => problem.Region.Lower[j] < 0) ? open.Length : each;
            outsiders.AddRange(open.OrderByDescending(j => scores[j]).Take(count));
        }

        return outsiders;

        double Score(int group) => groups.Members[group].Sum(j => Math.Pow(Math.Max(0, scores[j]), 2));
    }
}
