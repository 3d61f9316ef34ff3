using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Tests.Search;

public class PublishedMethodTests
{
    private static readonly Dictionary<string, Func<SparseProblem, IEnumerable<SearchState>>> Methods = new()
    {
        ["drop"] = PublishedMethods.DropLightest,
        ["l1"] = PublishedMethods.ReweightedL1,
        ["pdasc"] = PublishedMethods.Pdasc,
        ["admm"] = PublishedMethods.Admm,
        ["half"] = PublishedMethods.HalfNorm,
    };

    public static TheoryData<string> Names => [.. Methods.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_sweep_passes_the_planted_support_refitted(string method)
    {
        var a = Matrix<double>.Build.Random(80, 24, 1);
        var y = 2 * (a.Column(4) + a.Column(5)) - 3 * (a.Column(20) + a.Column(21)) + Noise(80, 0.1);
        var least = Least(a, y, [4, 5, 20, 21]);
        var problem = new Enumeration(a, y).Problem;
        var grouped = problem with { Groups = [.. Enumerable.Range(0, 24).Select(j => j / 2)] };
        Near.Equal(least, Methods[method](problem).First(state => state.Size == 4).Value);
        Near.Equal(least, Methods[method](grouped).First(state => state.Size == 2).Value);
    }

    // Overlapping bumps, as spots are: neighbours have a cosine of 0.96, and every pair a positive one.
    [Theory]
    [MemberData(nameof(Names))]
    public void Each_sweep_converges_and_finds_planted_bumps_among_coherent_columns(string method)
    {
        int[] planted = [5, 14, 22, 33];
        var a = Matrix<double>.Build.Dense(120, 40, (i, j) => Math.Exp(-Math.Pow(i / 3.0 - j, 2) / 12));
        var y = planted.Select(j => (1 + j % 2) * a.Column(j)).Aggregate((p, q) => p + q) + Noise(120, 0.02);
        var states = Methods[method](new Enumeration(a, y).Problem with { Bounds = Bounds.NonNegative }).ToArray();
        Assert.All(states, state => Assert.Null(state.Reason));
        Near.Equal(Least(a, y, planted), states.Where(state => state.Size <= 4).Min(state => state.Value));
    }

    [Fact]
    public void Pdasc_keeps_the_best_point_of_a_cycle()
    {
        // Alone, each column is worth more than λ; together, each is worth less. So all go in and out by turns.
        var a = Matrix<double>.Build.Dense(6, 6, (i, j) => i == j ? 1.2 : 1);
        var search = SearchProblem.Of(new Enumeration(a, a.RowSums()).Problem);
        var scratch = new Scratch();
        var problem = new BaselineProblem(search, search.At(Vec.Filled(6, 1).Raw, scratch));
        var nothing = new Iteration(search.Start(scratch), Memory.Fresh(search), HasConverged: true);
        var forSmall = new Pdasc().Solve(problem, lambda: 20, nothing, scratch);
        var forLarge = new Pdasc().Solve(problem, lambda: 100, nothing, scratch);
        Assert.True(forSmall.HasConverged && forLarge.HasConverged);
        Assert.Equal((6, 0), (search.Size(forSmall.Point), search.Size(forLarge.Point)));
    }

    [Fact]
    public void Reweighted_l1_lets_a_variable_change_its_sign()
    {
        var search = SearchProblem.Of(new(Objective.LeastSquares(Matrix<double>.Build.DenseIdentity(2), [3, -3])));
        var scratch = new Scratch();
        var problem = new BaselineProblem(search, search.At([-3, 3], scratch));
        var warm = new Iteration(problem.Optimum, Memory.Fresh(search), HasConverged: true);

        // The fixed point of reweighting solves 2(x − 3) + λ/(x + ε) = 0, with ε a tenth of 3.
        var x = (2.7 + Math.Sqrt(2.7 * 2.7 + 4 * (0.9 - 0.25))) / 2;
        Near.Equal([x, -x], new ReweightedL1().Solve(problem, lambda: 0.5, warm, scratch).Point.X, 1e-3);
    }

    [Theory]
    [InlineData(0.9, 0.5)]
    [InlineData(1.0, 0.5)]
    [InlineData(3.0, 0.5)]
    [InlineData(3.0, 2.0)]
    public void The_half_threshold_is_the_proximal_map(double norm, double tau)
    {
        var grid = Enumerable.Range(0, 100_001).Select(i => i * norm / 100_000);
        var searched = grid.MinBy(x => tau * Math.Sqrt(x) + 0.5 * (x - norm) * (x - norm));
        Near.Equal(searched, norm * HalfNorm.Shrinkage(norm, tau), 1e-4, 1);
    }

    private static Vector<double> Noise(int count, double size) => size * Vector<double>.Build.Random(count, 2);

    private static double Least(Matrix<double> a, Vector<double> y, int[] support)
    {
        var columns = Matrix<double>.Build.DenseOfColumnVectors(support.Select(j => a.Column(j)));
        return Math.Pow((y - columns * columns.Solve(y)).L2Norm(), 2);
    }
}
