using static L0Notebooks.Tests.Descent.Examples;

namespace L0Notebooks.Tests.Descent;

public class StoppingTests
{
    // x halves at each step: 8, 4, 2, 1, …
    private static readonly L0Problem Parabola = new(Objective.Of(x => x * x));
    private static readonly IEnumerable<Iterate> Halving = Parabola.Descend([8], 0.25);

    [Fact]
    public void Nothing_is_evaluated_until_it_is_asked_for()
    {
        var calls = 0;
        double CountedSquare(Vec x)
        {
            calls++;
            return x[0] * x[0];
        }

        var f = Objective.Of(1, CountedSquare, x => 2 * x, 2);
        var run = new L0Problem(f).Descend([1]);
        var pair = new MultiobjectiveProblem([f, f]);
        _ = run.BestSoFar();
        _ = run.DescentBounds(Parabola.At([0]));
        _ = new L0Problem(f).Explore([1]);
        _ = pair.DescendWeighted([1, 1], [1]);
        _ = pair.DescendGerstewitz(Mean, [1]);
        Assert.Equal(0, calls);
        Assert.Equal(4, run.ElementAt(4).Index);
        Assert.Equal(5, calls);
    }

    [Fact]
    public void A_long_run_lets_go_of_its_old_iterates()
    {
        var sampled = new List<WeakReference>();
        var alive = -1;
        Parabola.Descend([1], 1e-7).Until(maxSteps: 1_000_000, condition: at =>
        {
            if (at.Index % 100_000 == 50_000)
            {
                sampled.Add(new(at));
            }
            else if (at.Index == 1_000_000)
            {
                GC.Collect();
                alive = sampled.Count(iterate => iterate.IsAlive);
            }

            return false;
        });
        Assert.Equal((10, 0), (sampled.Count, alive));
    }

    [Fact]
    public void Each_test_stops_at_the_first_iterate_that_meets_it_strictly()
    {
        Assert.Equal((StopReason.Stationary, 3), Outcome(Halving.UntilStationary(4)));
        Assert.Equal((StopReason.ValueSettled, 3), Outcome(Halving.UntilValueSettles(12)));
        Assert.Equal((StopReason.ConditionMet, 2), Outcome(Halving.Until(at => at.X[0] == 2)));
        Assert.Equal((StopReason.StepLimit, 5), Outcome(Halving.UntilStationary(maxSteps: 5)));
        Assert.Equal((StopReason.StepLimit, 0), Outcome(Halving.UntilStationary(maxSteps: 0)));
        Assert.Equal((StopReason.Ended, 3), Outcome(Halving.Take(4).UntilStationary()));
        Assert.Equal((StopReason.Stalled, 1), Outcome(Parabola.Descend([8], 1e-30).UntilStationary()));
    }

    [Fact]
    public void Too_long_a_step_diverges_and_keeps_the_best()
    {
        // |x| doubles, so f = 9·4ᵏ passes 10³⁰ (1 + 9) at k = 50.
        var run = Parabola.Descend([3], StepRule.Unchecked(1.5));
        var end = run.UntilStationary();
        Assert.Equal((StopReason.Diverged, 50, 0), (end.Reason, end.Last.Index, end.Best.Index));
        Assert.Equal([true, false], run.TakeLast(2).Select(at => at.IsFinite));
        Assert.Equal(StopReason.Diverged, new L0Problem(Objective.Of(x => x)).Descend([0.5]).UntilStationary().Reason);
        var line = new L0Problem(Objective.Of(x => x - 1));
        Assert.Equal((StopReason.Diverged, 2), Outcome(line.Descend([1], 1e30).UntilStationary()));
    }

    [Fact]
    public void A_value_or_gradient_that_is_not_finite_is_the_reason_and_not_the_result()
    {
        var root = Objective.Of(Term.Sqrt);
        Assert.Equal((StopReason.NonFinite, 1), Outcome(new L0Problem(root).Descend([1], 1.5).UntilStationary()));
        Assert.Equal((StopReason.NonFinite, 0), Outcome(new L0Problem(root).Descend([-1]).UntilStationary()));
        var shifted = new L0Problem(Objective.Of(x => Term.Sqrt(x - 1)));
        Assert.Equal((StopReason.NonFinite, 0), Outcome(shifted.Descend([1]).UntilStationary()));
        var pair = new MultiobjectiveProblem([root, root]);
        Assert.Equal((StopReason.NonFinite, 1), Outcome(pair.DescendGerstewitz(Maximum, [1], 1.5).UntilStationary()));
        Assert.Equal(0, new L0Problem(Objective.Of(Term.Log)).Descend([1], 1).UntilStationary().Best.Index);
    }

    [Fact]
    public void One_objective_that_is_not_finite_stops_a_run_with_an_infinite_value()
    {
        var problem = new MultiobjectiveProblem([Parabola.F, Objective.Of(1, _ => double.NaN, _ => [0])]);
        Assert.All([Maximum, Gerstewitz.ConvexSet(y => y.Max() <= 0, [0, 0])], phi =>
        {
            var end = problem.DescendGerstewitz(phi, [1]).UntilStationary();
            Assert.Equal((StopReason.NonFinite, double.PositiveInfinity), (end.Reason, end.Last.Value));
        });
    }

    [Fact]
    public void The_best_so_far_is_the_running_minimum_and_the_latest_in_a_tie()
    {
        var run = TwoParabolas.DescendGerstewitz(Maximum, [3], 0.2).Take(30).ToArray();
        Assert.Equal(run.Select((_, k) => run[..(k + 1)].Min(at => at.Value)), run.BestSoFar().Select(at => at.Value));
        Assert.Equal(3, Parabola.Descend([1], StepRule.Unchecked(1)).BestSoFar().ElementAt(3).Index);
        Assert.Equal(StopReason.StepLimit, run.BestSoFar().UntilStationary(maxSteps: 9).Reason);
        Assert.Equal(9, run.UntilStationary(maxSteps: 9).Last.Index);
    }

    [Fact]
    public void Algorithm_2_steps_only_outward_from_a_local_minimiser()
    {
        var at = ThreeMinimisers.At([1.25, 0]);
        Assert.Equal([1.25, 0.3125], Algorithm2.Step(ThreeMinimisers, 0.125, at, tolerance: 1).X);
        Assert.Equal([1.1875, 0], Algorithm2.Step(ThreeMinimisers, 0.125, at, tolerance: 0.5).X);
        Assert.Equal([1.25, 0], Algorithm2.Step(ThreeMinimisers, 0.125, at, tolerance: 1, zeroTolerance: 0.4).X);
    }

    [Fact]
    public void Algorithm_2_reports_each_minimiser_once()
    {
        var run = ThreeMinimisers.Explore([0, 2], 0.1, zeroTolerance: 1e-6);
        var found = run.LocalMinimisers();
        Near([0, 0, 1, 0, 2, 1], [.. found.Minimisers.SelectMany(at => at.X)]);
        Assert.Equal(StopReason.Stationary, found.Reason);
        Assert.Single(ThreeMinimisers.Descend([3, 0], 0.1).LocalMinimisers().Minimisers);
        var cutShort = run.LocalMinimisers(maxSteps: 3);
        Assert.Equal((null, StopReason.StepLimit), (cutShort.Best, cutShort.Reason));
        Assert.Equal((3, 3), (Halving.LocalMinimisers(4).Best!.Index, Halving.LocalMinimisers(4).Last.Index));
    }

    [Fact]
    public void A_bound_restarts_where_the_support_shrinks()
    {
        var run = ThreeMinimisers.Descend([-3, 2], 0.1, 1e-6);
        var rates = run.DescentBounds(ThreeMinimisers.At([1, 0])).Take(3).ToArray();
        Assert.Equal([1, 3, 4], rates.Select(rate => rate.Index));
        Near([20 / 0.2, 2.12 * 2.12 / 0.2, 2.12 * 2.12 / 0.4], [.. rates.Select(rate => rate.Bound)]);
    }

    [Fact]
    public void An_iterate_prints_its_index_point_and_value() =>
        Assert.Equal("k = 1: x = (4), value 17", Halving.ElementAt(1).ToString());

    private static (StopReason, int) Outcome(Solution end) => (end.Reason, end.Last.Index);
}
