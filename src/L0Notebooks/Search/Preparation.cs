namespace L0Notebooks;

/// <summary>A user's problem as the search takes it, and a start that keeps its constraints.</summary>
internal sealed record Preparation(SearchProblem Search, Vec Start)
{
    /// <summary>Measures the problem where its objective is finite, and finds a small point to build on.</summary>
    /// <exception cref="InfeasibleException">No such point was found within the limit on the size.</exception>
    public static Preparation Of(SparseProblem problem, Vec? start, double limit, Scratch scratch)
    {
        var region = Region.Of(problem);
        var given = start is null ? null : region.Clamp(start.Raw);
        var regular = region.UsualStarts().Skip(1).Prepend(given).OfType<double[]>().Where(IsRegular);
        var measuredAt = IsFinite(region.Origin) ? region.Origin : regular.FirstOrDefault(region.Origin);
        var search = Feasibility.WithOrigin(SearchProblem.Of(problem, measuredAt, scratch.Stop), limit, scratch);
        var first = given is null ? null : Feasibility.OnSupport(search, given, scratch);
        if (!IsFinite(search.Origin) && regular.Select(Feasible).FirstOrDefault(IsRegular) is { } inside)
        {
            // A model cannot see that f ends at zero, and would keep exchanging such a variable away.
            var smallest = region.Counted(inside).Aggregate(inside, WithoutIfItCanGo);
            var dense = region.Filled(inside);
            int[] needed = [.. region.Counted(smallest).Where(j => IsFinite(dense) && !IsFinite(Without(dense, j)))];
            search = search with { Origin = smallest };
            search = search.CountsGroups
                ? search
                : search with { Region = region.With(needed), Indispensable = needed.Length };
        }

        if (search.Size(search.Origin) > limit)
        {
            throw new InfeasibleException($"No point was found with at most {limit} in use at which f is finite.");
        }

        return new(search, Vec.Own(first ?? search.Origin));

        bool IsFinite(double[] x) => double.IsFinite(problem.F.ValueAt(Vec.Own(x)));

        bool IsRegular(double[]? x) => x is not null && IsFinite(x) && problem.F.EvaluateAt(x).Gradient.IsFinite;

        double[]? Feasible(double[] x) => Feasibility.OnSupport(search, x, scratch);

        double[] WithoutIfItCanGo(double[] x, int variable)
        {
            scratch.Stop.ThrowIfCancellationRequested();
            var smaller = Feasible(Without(x, variable));
            return IsRegular(smaller) ? smaller! : x;
        }
    }

    private static double[] Without(double[] x, int variable) => [.. x.Select((value, j) => j == variable ? 0 : value)];
}
