using static L0Notebooks.Tests.Descent.Examples;

namespace L0Notebooks.Tests.Descent;

public class StepRuleTests
{
    private static readonly L0Problem Parabola = new(Objective.Of(x => x * x));

    [Fact]
    public void A_fixed_step_of_one_over_L_or_more_is_refused_unless_asked_for()
    {
        var known = new L0Problem(Objective.Of(1, x => x.Dot(x), x => 2 * x, lipschitz: 2));
        Refused("The step 0.5 breaks t < 1/L = 0.5", () => known.Descend([1], 0.5));
        Refused("StepRule.Unchecked", () => known.Explore([1], 0.6));
        Refused("t < 1/L", () => Algorithm1.Step(known, 0.6, known.At([1])));
        var pair = new MultiobjectiveProblem([known.F, Objective.Of(x => 2 * x * x)]);
        Refused("t < 1/L = 0.25", () => pair.DescendWeighted([1, 0], [1], 0.3));
        Assert.Equal([-1], known.Descend([1], StepRule.Unchecked(1)).ElementAt(1).X);
    }

    [Fact]
    public void The_default_is_just_under_one_over_L_or_backtracks()
    {
        var quartic = Objective.Of(x => Term.Pow(x, 4));
        Near([0, 0.495, 0.495], Steps(Parabola.Descend([1]), 3));
        Assert.Equal([0, 0.0625, 0.125], Steps(new L0Problem(quartic).Descend([1]), 3));
        Assert.Equal([0, 1, 2, 4], Steps(new L0Problem(Objective.Of(x => x)).Descend([100]), 4));
        Assert.Null(new MultiobjectiveProblem([quartic, Parabola.F]).Lipschitz);
    }

    [Fact]
    public void Algorithm_4_stays_under_one_over_L_by_default_and_refuses_to_backtrack()
    {
        var diminishing = TwoParabolas.DescendGerstewitz(Maximum, [3], StepRule.Diminishing(0.5));
        Near([0, 0.5, 0.5 / Math.Sqrt(2), 0.5 / Math.Sqrt(3)], Steps(diminishing, 4));
        Assert.Equal([0, 0.495, 0.495], Steps(TwoBowls.DescendGerstewitz(Mean, [3, 3]), 3));
        Refused("kink", () => TwoParabolas.DescendGerstewitz(Maximum, [3], StepRule.Backtracking()));
    }

    [Fact]
    public void Polyak_steps_aim_at_the_optimum_and_rest_below_it()
    {
        Assert.Equal([0, 8 / 36.0], Steps(Parabola.Descend([3], StepRule.Polyak(1)), 2));
        Assert.Equal([0, 0], Steps(Parabola.Descend([3], StepRule.Polyak(10)), 2));
        Assert.Equal([0, 0], Steps(Parabola.Descend([0], StepRule.Polyak(-1)), 2));
        Near([1 / 3.0], TwoParabolas.DescendGerstewitz(Maximum, [3], StepRule.Polyak(25 / 9.0)).ElementAt(10).X, 1e-12);
    }

    [Theory]
    [InlineData(0, 0.5)]
    [InlineData(-30, 0.25)]
    public void Backtracking_takes_the_first_halving_that_it_can_prove_to_decrease_enough(int scale, double longest)
    {
        // The values prove any length up to 1/L; the gradient, which takes over below their rounding, up to half of
        // that.
        Vec start = [Math.ScaleB(1, scale)];
        Assert.Equal([0, 0.75 * longest, 0.75 * longest], Steps(Parabola.Descend(start, StepRule.Backtracking(3)), 3));
        Assert.Equal([0, longest], Steps(Parabola.Descend(start, StepRule.Backtracking()), 2));
    }

    [Fact]
    public void Backtracking_retreats_into_the_domain_and_applies_the_zero_tolerance()
    {
        Near([0.1], new L0Problem(Objective.Of(x => 10 * x - Term.Log(x))).Descend([3]).UntilStationary().Last.X);
        var caught = Parabola.Descend([1], StepRule.Backtracking(0.45), zeroTolerance: 0.2).ElementAt(1);
        Assert.Equal((0, 0, 0.45), (caught.X[0], caught.Value, caught.Step));
    }

    [Fact]
    public void Backtracking_stalls_rather_than_climb_a_wrong_gradient()
    {
        var end = new L0Problem(Objective.Of(1, x => x[0] == 1 ? 0 : 1, _ => [1])).Descend([1]).UntilStationary();
        Assert.Equal((StopReason.Stalled, 1, 0, 1), (end.Reason, end.Last.Index, end.Last.Step, end.Last.X[0]));
    }

    [Fact]
    public void Backtracking_allows_for_rounding_in_proportion_to_f()
    {
        Near([0], new L0Problem(Objective.Of(x => Term.Cosh(x) + 1e17)).Descend([1]).UntilStationary().Last.X);
        var noisy = new L0Problem(Objective.Of(1, x => x[0] == 1 ? 0 : 1e-10, _ => [1]));
        Assert.Equal([0, 2e-10], Steps(noisy.Descend([1], StepRule.Backtracking(2e-10)), 2));
    }

    private static Vec Steps(IEnumerable<Iterate> run, int count) => [.. run.Take(count).Select(at => at.Step)];
}
