using static L0Notebooks.Tests.Descent.Examples;

namespace L0Notebooks.Tests.Descent;

/// <summary>Each test shows one printed statement to be false; docs/paper.md lists them.</summary>
public class CounterexampleTests
{
    [Fact]
    public void The_printed_v_doubles_the_gradient_off_the_support()
    {
        var at = ThreeMinimisers.At([3, 0]);
        var printed = L0.Subdifferential(at.X).Nearest(at.Gradient);
        Assert.Equal([4, -12], at.Gradient + printed);
        Assert.Equal(at.Support.Project(at.Gradient), at.Gradient - printed);
    }

    [Fact]
    public void From_a_dense_start_Algorithm_1_is_gradient_descent()
    {
        Vec x = [-3, 2];
        foreach (var at in ThreeMinimisers.Descend(x, 0.15).Take(100))
        {
            Assert.Equal(x, at.X);
            x -= 0.15 * ThreeMinimisers.F.Evaluate(x).Gradient;
        }
    }

    [Fact]
    public void Algorithm_2_is_not_monotone_and_stops_at_the_worst_minimiser()
    {
        var found = FourMinimisers.Explore([0, 0], 0.1).LocalMinimisers();
        Near([0.5, 2], [.. found.Minimisers.Select(at => at.Value)]);
        Near([0.5, -1], found.Last.X);
        Assert.Equal([0, 0], found.Best!.X);
    }

    [Fact]
    public void Equal_values_across_a_kink_stop_Algorithm_4_early()
    {
        var symmetric = new MultiobjectiveProblem(
            [Objective.Of(x => Term.Square(x - 1)), Objective.Of(x => Term.Square(x - 3))]);
        var end = symmetric.DescendGerstewitz(Maximum, [3], 0.5).UntilValueSettles();
        Assert.Equal(
            (StopReason.ValueSettled, 1, 4, ParetoKind.Unproven),
            (end.Reason, end.Last.Index, end.Best.BaseValue, end.Guarantee));
        Assert.Equal(1, symmetric.At(Maximum, [2]).BaseValue);
    }

    [Fact]
    public void A_constant_step_keeps_Algorithm_4_from_converging()
    {
        var best = TwoParabolas.DescendGerstewitz(Maximum, [3], 0.4).UntilStationary(maxSteps: 2000).Best;
        Assert.InRange(best.BaseValue - 25 / 9.0, 0.1, 8 * 8 * 0.4 / 2);
    }

    [Fact]
    public void The_rate_fails_for_the_whole_value_when_the_limit_has_a_smaller_support()
    {
        var run = ThreeMinimisers.Descend([0, 2], 0.1);
        var limit = ThreeMinimisers.At([0, 0]);
        var rate = run.DescentBounds(limit).First(bound => bound.Index == 100);
        Assert.Equal(0.2, rate.Bound, 1e-12);
        Assert.Equal(1, run.ElementAt(100).Value - limit.Value, 1e-12);
        Assert.InRange(rate.Gap, 0, rate.Bound);
    }

    [Fact]
    public void Without_a_strict_inequality_two_equal_points_would_rule_each_other_out()
    {
        Vec[] twins = [[1, 2], [1, 2]];
        Assert.False(twins[0].Dominates(twins[1]));
        Assert.Equal(twins, twins.NonDominated());
    }

    [Fact]
    public void A_zero_weight_or_an_orthant_gives_only_a_weak_Pareto_point()
    {
        var problem = new MultiobjectiveProblem(
            [Objective.Of((x, _) => Term.Square(x - 1) + 9), Objective.Of((_, y) => Term.Square(y - 1))]);
        Assert.All([problem.DescendWeighted([1, 0], [2, 2]), problem.DescendGerstewitz(Maximum, [2, 2])], run =>
        {
            var end = run.UntilStationary();
            Assert.Equal(ParetoKind.WeakPareto, end.Guarantee);
            Assert.True(problem.Values(end.Last.X - [0, 1e-3]).Dominates(end.Last.Objectives));
        });
    }

    [Fact]
    public void A_subgradient_of_phi_need_not_lie_in_A()
    {
        var g = Maximum.Subgradient([2, 1]);
        Assert.Equal([1, 0], g);
        Assert.True(Maximum.Value(g) > 0);
    }

    [Fact]
    public void The_set_of_the_figure_needs_the_opposite_direction()
    {
        Vec[] normals = [[-1, 0], [0, -1], [-1, -1]];
        Refused("A − ℝ₊k⁰ ⊂ A", () => Gerstewitz.Polyhedron(normals, [-2, -1, -5], direction: [1, 1]));
        Assert.Equal(1.5, Gerstewitz.Polyhedron(normals, [-2, -1, -5], direction: [-1, -1]).Value([1, 1]));
    }

    [Fact]
    public void The_l0_norm_comes_out_of_phi_only_along_all_ones()
    {
        var phi = Gerstewitz.Orthant([0, 0], direction: [2, 1]);
        Assert.Equal((2, 2.5), (phi.Value([4, 0]), phi.Value([5, 1])));
        Refused("k⁰ = (1, …, 1)", () => TwoBowls.DescendGerstewitz(phi, [1, 1]));
    }
}
