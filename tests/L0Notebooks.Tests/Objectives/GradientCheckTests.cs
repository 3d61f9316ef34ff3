using static L0Notebooks.Tests.Descent.Examples;

namespace L0Notebooks.Tests.Objectives;

public class GradientCheckTests
{
    private static double Value(Vec x) => Math.Pow(x[0] - 1, 2) + Math.Exp(x[1]);

    private static Vec Gradient(Vec x) => [2 * (x[0] - 1), Math.Exp(x[1])];

    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(1e-9, 1, 0)]
    [InlineData(1, 1e12, 0)]
    [InlineData(1e7, 1e-12, 0)]
    [InlineData(1, 1, 1e9)]
    public void A_right_gradient_passes_at_any_scale(double unit, double factor, double constant)
    {
        var f = Objective.Of(2, x => constant + factor * Value(x / unit), x => factor / unit * Gradient(x / unit));
        Assert.True(f.CheckGradient([3 * unit, -0.5 * unit]).IsConsistent);
    }

    [Fact]
    public void A_right_gradient_passes_where_one_fixed_step_would_mislead()
    {
        (Func<double, double> F, Func<double, double> Slope, double At)[] hard =
        [
            (x => Math.Pow(Math.Tanh(1e7 * x) - 0.5, 2), _ => -1e7, 0),
            (Math.Sin, Math.Cos, 1e7),
            (Math.Sin, Math.Cos, 1e9),
            (x => 1 - Math.Cos(x), Math.Sin, 1e-7),
            (x => Math.Exp(x) - 1, Math.Exp, 1e-13),
            (x => (float)((x - 1) * (x - 1) + 10), x => 2 * (x - 1), 0.01),
            (Math.Log, x => 1 / x, 1e-200),
            (x => x * x * x, x => 3 * x * x, 0),
            (_ => 7, _ => 0, 1),
        ];
        Assert.All(hard, one =>
        {
            var f = Objective.Of(1, x => one.F(x[0]), x => [one.Slope(x[0])]);
            Assert.True(f.CheckGradient([one.At]).IsConsistent, $"{f.CheckGradient([one.At])}");
            Assert.Null(GradientCheck.GrossError(f, [one.At], _ => true));
        });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    public void A_slope_at_a_minimum_is_wrong(double constant) =>
        Assert.False(Objective.Of(1, x => constant + x[0] * x[0], _ => [0.1]).CheckGradient([0]).IsConsistent);

    [Fact]
    public void A_wrong_sign_is_found_under_every_stopping_test()
    {
        var wrong = Objective.Of(2, x => Math.Pow(x[0] - 1, 2) + x[1] * x[1], x => [2 * (1 - x[0]), -2 * x[1]]);
        var problem = new L0Problem(wrong);
        Assert.Equal(StopReason.WrongGradient, problem.Descend([3, 1]).UntilValueSettles().Reason);
        Assert.Equal(0, problem.Explore([0, 0]).LocalMinimisers(maxSteps: 50).GradientCheck?.Coordinate);
    }

    [Fact]
    public void A_wrong_sign_in_a_lesser_coordinate_is_found()
    {
        var problem = new L0Problem(Objective.Of(2, x => x.Dot(x), x => [2 * x[0], -2 * x[1]]));
        Assert.Equal(1, problem.Descend([100, 1]).UntilStationary(maxSteps: 50).GradientCheck?.Coordinate);
    }

    [Fact]
    public void A_subgradient_at_a_kink_passes() =>
        Assert.True(Objective.Of((x, y) => Term.Abs(x - 1) + Term.Max(x, y)).CheckGradient([1, 1]).IsConsistent);

    [Fact]
    public void A_slight_error_is_found_and_placed()
    {
        var f = Objective.Of(2, Value, x => [Gradient(x)[0], 1.01 * Gradient(x)[1]]);
        var check = f.CheckGradient([3, 0]);
        Assert.Equal((false, 1, 1.01), (check.IsConsistent, check.Coordinate, check.Given));
        Assert.Equal(1, check.Estimated, 1e-6);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.1)]
    public void A_wrong_sign_stops_every_algorithm_at_once(double? length)
    {
        var wrong = Objective.Of(2, Value, x => -Gradient(x));
        var step = length is { } t ? (StepRule)t : null;
        var pair = new MultiobjectiveProblem([wrong, Objective.Of((x, y) => 0.01 * (x * x + y * y))]);
        Solution[] ends =
        [
            new L0Problem(wrong).Descend([3, 1], step).UntilStationary(),
            pair.DescendWeighted([1, 1], [3, 1], step).UntilStationary(),
            pair.DescendGerstewitz(Maximum, [3, 1], step).UntilStationary(),
        ];
        Assert.All(ends, end => Assert.Equal((StopReason.WrongGradient, 1), (end.Reason, end.Last.Index)));
        Assert.All(ends, end => Assert.Equal(-end.GradientCheck!.Given, end.GradientCheck.Estimated, 1e-5));
    }

    [Fact]
    public void A_search_that_a_wrong_sign_keeps_at_the_origin_says_so()
    {
        var wrong = Objective.Of(2, x => Math.Pow(x[0] - 1, 2) + x[1] * x[1], x => [2 * (1 - x[0]), -2 * x[1]]);
        Assert.Equal(StopReason.WrongGradient, new SparseProblem(wrong).Search(1).Last().Reason);
    }

    [Fact]
    public void A_right_gradient_is_not_blamed_for_a_bad_step()
    {
        var problem = new L0Problem(Objective.Of(1, x => x[0] * x[0], x => [2 * x[0]]));
        Assert.Equal(StopReason.Diverged, problem.Descend([1], 1.5).UntilStationary().Reason);
        Assert.Equal(StopReason.StepLimit, problem.Descend([1], 1e-6).UntilStationary(maxSteps: 10).Reason);
    }

    [Fact]
    public void A_point_where_f_is_not_finite_is_refused() =>
        Refused("f(x)", () => Objective.Of(x => Term.Log(x)).CheckGradient([-1]));
}
