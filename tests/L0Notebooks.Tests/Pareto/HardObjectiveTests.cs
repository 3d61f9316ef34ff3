using L0Notebooks.Tests.Descent;
using MathNet.Numerics.LinearAlgebra;
using static L0Notebooks.Term;
using static L0Notebooks.Tests.Descent.Examples;

namespace L0Notebooks.Tests.Pareto;

/// <summary>Objectives whose scale is hard to measure, and on which a false claim is easily made.</summary>
public class HardObjectiveTests
{
    [Theory]
    [InlineData(100)]
    [InlineData(1e12)]
    [InlineData(double.PositiveInfinity)]
    public void A_slope_that_levels_off_hides_no_other_gain(double upper)
    {
        var bounds = new Bounds(0, upper);
        IsExactly([3, 0], Objective.Of((x, y) => Square(x - 3) + Softplus(y + 3)), bounds);
        IsExactly([3, 0], Objective.Of((x, y) => Abs(x - 3) + 10 * y + Abs(y - 1)), bounds);
        IsExactly([3, 4], Objective.Of((x, y) => Square(x - 3) - 10 * y + Abs(y - 2) + 20 * Max(y, 4)), bounds);
    }

    [Theory]
    [InlineData(4, 1)]
    [InlineData(5.5, 0.25)]
    [InlineData(10, 0)]
    public void A_kink_at_the_origin_shrinks_as_the_lasso_does(double penalty, double expected) =>
        IsExactly([expected], Objective.Of(x => Square(x - 3) + penalty * Abs(x)), lambda: 0);

    [Fact]
    public void A_large_value_at_the_origin_hides_no_small_gain() =>
        IsExactly([1, 1e9], Objective.Of((x, y) => Square(x - 1) + Square(y - 1e9)));

    [Fact]
    public void A_slope_that_is_not_finite_at_the_origin_is_no_minimum()
    {
        Near([2.7, 3.6], Best(Objective.Of((x, y) => Square(x - 3) + Square(y - 4) + Sqrt(x * x + y * y))).X);
        Near([4], Best(Objective.Of(x => x - 4 * Sqrt(x))).X);
    }

    [Fact]
    public void A_start_is_looked_for_on_each_support_and_can_be_given()
    {
        var mixed = Objective.Of((x, y) => x - 2 * Log(x) - Log(1 - y) + Square(y + 1));
        Assert.Equal(2, Best(mixed).X[0], 1e-7);

        var beyondFive = new MultiobjectiveProblem(
            [Objective.Of(x => x - Log(x - 5)), Objective.Of(x => Square(x - 9))]);
        Refused("not finite at any start", () => beyondFive.Front(5));
        var front = beyondFive.Front(5, start: [20]);
        Near([6, 9], [front.Points[0].X[0], front.Points[^1].X[0]]);
    }

    [Fact]
    public void A_supplied_function_with_kinks_is_still_minimised()
    {
        var valley = Objective.Of(
            2,
            x => Math.Abs(x[0] + x[1] - 4) + 2 * Math.Abs(x[0] - x[1] - 2),
            x => Math.CopySign(1, x[0] + x[1] - 4) * Vec.Of(1, 1) + Math.CopySign(2, x[0] - x[1] - 2) * Vec.Of(1, -1));
        Near([3, 1], Best(valley).X, 1e-6);
    }

    [Fact]
    public void Ties_are_broken_beside_a_far_larger_term()
    {
        var problem = new SparseMultiobjectiveProblem([
            Objective.Of((x, _) => Square(x - 2)),
            Objective.Of((x, y) => Square(y - 3) + 1e3 * Square(x - 100))]);
        Near([2, 3], problem.Search([1, 0]).Last().X, 1e-4);
    }

    // With two variables, the least absolute deviations lie where two of the lines or axes cross.
    [Drawn(MaxTest = 40)]
    public void Least_absolute_deviations_match_the_best_vertex(Draw draw)
    {
        const int Rows = 7;
        var data = Matrix<double>.Build.Random(Rows, 3, draw.Seed);
        var unit = Math.Pow(10, draw.ConditionDigits);
        var f = Objective.Of((x, y) => Sum(Rows, i => Abs(unit * data[i, 0] * x + data[i, 1] * y - data[i, 2])));
        var lines = data.Stack(Matrix<double>.Build.DenseIdentity(2, 3));
        var vertices =
            from i in Enumerable.Range(0, Rows + 2)
            from j in Enumerable.Range(0, i)
            let pair = Matrix<double>.Build.DenseOfRowVectors(lines.Row(i), lines.Row(j))
            let vertex = pair.SubMatrix(0, 2, 0, 2).Solve(pair.Column(2))
            select L0.Snap([vertex[0] / unit, vertex[1]], 1e-13);
        var isSigned = draw.Seed % 2 == 0;
        var least = vertices.Where(x => isSigned || x.Min() >= 0).Min(x => f.Value(x) + 0.1 * L0.Norm(x));
        var best = Best(f, isSigned ? Bounds.None : Bounds.NonNegative);
        Assert.True(best.IsExact);
        Assert.Equal(least, best.Merit, 1e-7);
    }

    private static FrontPoint Best(Objective f, Bounds? bounds = null, double lambda = 0.1) =>
        new SparseMultiobjectiveProblem([f]) { Lambda = lambda, Bounds = bounds ?? Bounds.None }.Search([1]).Last();

    private static void IsExactly(Vec expected, Objective f, Bounds? bounds = null, double lambda = 0.1)
    {
        var best = Best(f, bounds, lambda);
        Near(expected, best.X, 1e-6);
        Assert.True(best is { IsExact: true, Gap: < 1e-5 }, $"{best}");
    }
}
