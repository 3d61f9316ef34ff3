namespace L0Notebooks.Tests.Search;

/// <summary>Objectives that are not finite at the origin.</summary>
public class DomainTests
{
    // Alone, x is least at √½ and y at ½. Together they are least at (2, 1)/√12.
    private static readonly Objective Barrier = Objective.Of((x, y) => x * x + 2 * y * y - Term.Log(x + y));

    [Fact]
    public void A_search_starts_where_the_objective_is_finite_whether_it_is_told_or_not()
    {
        Near.Equal([Math.Sqrt(0.5), 0], new L0Problem(Barrier).Search(Vec.Of(1, 1)).Last().X, 1e-6);
        Near.Equal([Math.Sqrt(0.5), 0], new L0Problem(Barrier).Search().Last().X, 1e-6);
        Near.Equal([2 / Math.Sqrt(12), 1 / Math.Sqrt(12)], new SparseProblem(Barrier).Search(2).Last().X, 1e-6);
    }

    [Fact]
    public void Paths_and_shrinking_stop_at_the_smallest_finite_size()
    {
        var problem = new SparseProblem(Barrier);
        Assert.Equal([1, 2], problem.BestSubsets(2).Select(state => state.Size));
        Assert.Equal(1, problem.Shrink().Last().Size);
        Fails.With<InfeasibleException>("at most 0 in use at which f is finite", () => problem.Search(0).Last());
        Fails.With<ArgumentException>("at the starting point", () => problem.Search(2, start: [-1, 0]).Last());
    }

    // Three variables cannot be 0, and each is least at 1/√2. The others gain j² each.
    [Fact]
    public void The_variables_that_cannot_go_stay_while_the_others_are_chosen()
    {
        const int Count = 30;
        var f = Objective.Of(Count, x => Term.Sum(Count, j =>
            j < 3 ? x[j] * x[j] - Term.Log(x[j]) : Term.Square(x[j] - j) - j * j));
        var path = new SparseProblem(f).BestSubsets(5).ToArray();
        var barriers = 3 * (0.5 + Math.Log(2) / 2);
        Near.Equal([barriers, barriers - 29 * 29, barriers - 29 * 29 - 28 * 28], path.Select(state => state.Value));
        Near.Equal(path[^1].Value, new SparseProblem(f).Search(5).Last().Value);
    }

    [Fact]
    public void A_start_far_from_any_guess_is_used()
    {
        var f = Objective.Of((x, y) => x + y * y - Term.Log(x - 100));
        Near.Equal([101, 0], new L0Problem(f).Search(Vec.Of(300, 2)).Last().X, 1e-6);
        Fails.With<ArgumentException>("at the starting point", () => new L0Problem(f).Search().Last());
    }
}
