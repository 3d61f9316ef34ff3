using static L0Notebooks.Tests.Descent.Examples;

namespace L0Notebooks.Tests.Descent;

public class PaperExampleTests
{
    [Fact]
    public void The_first_example_has_three_local_minimisers_of_equal_value()
    {
        Assert.Equal(3 + Math.Sqrt(5), ThreeMinimisers.F.Lipschitz!.Value, 1e-10);
        Vec[] minimisers = [[2, 1], [1, 0], [0, 0]];
        Assert.All(minimisers, x => Assert.Equal((3, 0), (ThreeMinimisers.Value(x), ThreeMinimisers.Stationarity(x))));
        Assert.Equal(8, ThreeMinimisers.Stationarity([0, 2]));
    }

    [Theory]
    [InlineData(-3, 2, 0.1, 0, 2, 1, 2, 3)]
    [InlineData(3, 0, 0.1, 0, 1, 0, 1, 3)]
    [InlineData(0, 2, 0.1, 0, 0, 0, 1, 4)]
    [InlineData(-3, 2, 0.1, 1e-6, 1, 0, 1, 3)]
    [InlineData(0, 2, 0.1, 1e-6, 0, 0, 0, 3)]
    [InlineData(-3, 2, 0.05, 1e-6, 2, 1, 2, 3)]
    [InlineData(-3, 2, 0.15, 1e-6, 2, 1, 2, 3)]
    public void Algorithm_1_reaches_the_published_limits(
        double x0, double y0, double t, double zero, double x, double y, int size, double value)
    {
        var end = ThreeMinimisers.Descend([x0, y0], t, zero).UntilStationary();
        Near([x, y], end.Last.X);
        Assert.Equal((StopReason.Stationary, size, ParetoKind.Unproven), (end.Reason, end.Last.Size, end.Guarantee));
        Assert.Equal(value, end.Last.Value, 1e-12);
        Assert.Equal([end.Last.Value], end.Last.Objectives);
    }

    [Fact]
    public void One_rounding_error_at_the_second_step_separates_the_two_runs()
    {
        Assert.Equal(-Math.ScaleB(1, -53), ThreeMinimisers.Descend([-3, 2], 0.1).ElementAt(2).X[1]);
        Assert.Equal([2, 2, 1, 1], ThreeMinimisers.Descend([-3, 2], 0.1, 1e-6).Take(4).Select(at => at.Size));
    }

    [Theory]
    [InlineData(0, 0, 0.5)]
    [InlineData(0.5, 0, 1.25)]
    [InlineData(0, -1, 1.25)]
    [InlineData(0.5, -1, 2)]
    public void The_graphed_example_has_four_local_minimisers(double x, double y, double value) =>
        Assert.Equal((value, 0), (FourMinimisers.Value([x, y]), FourMinimisers.Stationarity([x, y])));

    [Theory]
    [InlineData(3, 3, 0.5, 1, 1.25, 3.25)]
    [InlineData(3, 0, 0.5, 0, 2.25, 3.25)]
    [InlineData(0, 3, 0, 1, 1.5, 2.5)]
    [InlineData(0, 0, 0, 0, 2.5, 2.5)]
    public void Algorithms_3_and_4_agree_on_the_mean_of_two_bowls(
        double x0, double y0, double x, double y, double phi, double value)
    {
        var run = TwoBowls.DescendWeighted([0.5, 0.5], [x0, y0], 0.1);
        Assert.Equal(run.Take(50), TwoBowls.DescendGerstewitz(Mean, [x0, y0], 0.1).Take(50));
        var end = run.UntilStationary();
        Near([x, y, phi, value], [.. end.Last.X, end.Last.BaseValue, end.Last.Value]);
        Assert.Equal(TwoBowls.Values(end.Last.X), end.Last.Objectives);
        Assert.Equal(ParetoKind.Pareto, end.Guarantee);
    }

    [Fact]
    public void Algorithm_4_finds_the_kink_of_the_maximum()
    {
        var best = TwoParabolas.DescendGerstewitz(Maximum, [3]).UntilStationary(maxSteps: 5000).Best;
        Near([1 / 3.0, 25 / 9.0, 34 / 9.0], [best.X[0], best.BaseValue, best.Value], 1e-4);
        Assert.Equal(4, TwoParabolas.At(Maximum, [0]).Value);
    }
}
