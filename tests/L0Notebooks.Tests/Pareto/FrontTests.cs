using MathNet.Numerics.LinearAlgebra;
using static L0Notebooks.Term;
using static L0Notebooks.Tests.Descent.Examples;

namespace L0Notebooks.Tests.Pareto;

public class FrontTests
{
    private static readonly SparseMultiobjectiveProblem Bowls = new(TwoBowls.Objectives);

    [Fact]
    public void The_front_of_the_two_bowls_is_the_origin_and_one_arc()
    {
        // On the y-axis the objectives are 2 + y² and 1 + (y − 2)². That is better than the origin from y = 2 − √3.
        var front = TwoBowls.Front(points: 20);
        var (origin, arc) = (front.Pieces[0], front.Pieces[1]);
        Assert.Equal((2, 21, true), (front.Pieces.Count, front.Points.Count, front.IsExact));
        Assert.Equal([1, 4], origin.Points.Single().Objectives);
        Assert.Equal([1], arc.Support.Indices);
        Near([0, 2 - Math.Sqrt(3)], arc.Points[0].X, 1e-5);
        Near([0, 2], arc.Points[^1].X);
    }

    [Fact]
    public void Pieces_end_where_their_curves_cross()
    {
        // With both variables the curve is (5s² + 2λ, 5(1 − s)² + 2λ), and with y alone (1 + y² + λ, (y − 2)² + λ).
        var pieces = (Bowls with { Lambda = 0.1 }).Front(points: 10).Pieces;
        Assert.Equal([1, 2, 1], pieces.Select(piece => piece.Size));
        var end = pieces[1].Points[^1];
        var y = Math.Sqrt(end.Objectives[0] - 1.1);
        Assert.Equal(Math.Pow(y - 2, 2) + 0.1, end.Objectives[1], 1e-5);
        Near(end.Objectives, pieces[2].Points[0].Objectives, 1e-4);
    }

    [Fact]
    public void A_tolerance_is_met_and_the_steps_lead_up_to_it()
    {
        var steps = new SparseMultiobjectiveProblem(TwoBowls).FrontSteps(tolerance: 0.01).ToArray();
        Tests.Near.NeverRises(steps.Select(front => front.Uncertainty!.Value));
        Assert.InRange(steps[^1].Uncertainty!.Value, 0.005, 0.01);
        Assert.Equal(steps[^1], TwoBowls.Front(tolerance: 0.01));
    }

    [Fact]
    public void No_point_of_a_narrow_valley_is_dominated()
    {
        // The Pareto set is the segment between the two centres.
        var valley = new MultiobjectiveProblem(
            [
                Objective.Of((x, y) => Square(x - 5) + 100 * Square(y - 3)),
                Objective.Of((x, y) => Square(x - 9) + 100 * Square(y - 4)),
            ],
            lambda: 0.01);
        var points = valley.SweepReferences(10).ToArray();
        Assert.All(points.Index(), point => Near([5 + 0.4 * point.Index, 3 + 0.1 * point.Index], point.Item.X));
    }

    [Fact]
    public void An_objective_with_no_weight_still_breaks_ties()
    {
        // Any y minimises the first, and only y = 1 is not dominated.
        Objective[] pair =
            [Objective.Of((x, _) => Square(x - 1)), Objective.Of((x, y) => Square(x - 2) + Square(y - 1))];
        Near([1, 1], new SparseMultiobjectiveProblem(pair).Search([1, 0]).Last().X, 1e-5);
    }

    [Fact]
    public void Bounds_floors_groups_and_variables_always_in_are_kept()
    {
        Vec X(SparseMultiobjectiveProblem problem) => problem.Search(Maximum).Last().X;
        Near([0.2, 0.2], X(Bowls with { Bounds = new(0.2, 0.2), AlwaysIn = [0] }));
        Near([0, 0.5], X(Bowls with { Bounds = new(-1, 0.5) }));
        Near([0, 0.75], X(Bowls with { MaxSize = 1 }));
        Near([0, 0.9], X(Bowls with { MaxSize = 1, Bounds = new(0.9, 5) }));
        Near([0.5, 1], X(Bowls with { MaxSize = 1, AlwaysIn = [0] }));
        Near([0.5, 1], X(Bowls with { Lambda = 2, Groups = [7, 7] }));
        Near([0, 0], X(Bowls with { Lambda = 3, Groups = [7, 7] }));
        Assert.Equal(1, (Bowls with { Groups = [7, 7] }).Search(Maximum).Last().Size);
    }

    [Fact]
    public void Kinks_give_the_polygon_that_they_should()
    {
        // From (3, 1) to (0, 4), the distance to the first grows twice as fast as that to the second falls.
        var problem = new SparseMultiobjectiveProblem([
            Objective.Of((x, y) => Abs(x - 3) + Abs(y - 1)),
            Objective.Of((x, y) => Max(Abs(x), Abs(y - 4)))]);
        var front = problem.Front(points: 9);
        Assert.Equal((9, true), (front.Points.Count, front.IsExact));
        Assert.All(front.Points, point => Assert.Equal(6, point.Objectives.Dot([1, 2]), 1e-8));
    }

    [Fact]
    public void Least_absolute_deviations_find_a_planted_support_among_outliers()
    {
        var a = Matrix<double>.Build.Random(40, 20, seed: 3);
        var y = (2 * a.Column(4) - a.Column(11)).MapIndexed((i, value) => i % 10 == 0 ? value + 30 : value);
        var loss = Objective.Of(20, x => Sum(40, i => Abs(x.Dot(a.Row(i).ToArray()) - y[i])));
        var best = new SparseMultiobjectiveProblem([loss]) { Lambda = 2 }.Search([1]).Last();
        Assert.Equal([4, 11], best.Support.Indices);
        Assert.Equal(4 * 30 + 2 * 2, best.Merit, 1e-7);
    }

    [Fact]
    public void A_maximum_is_bounded_even_where_its_parts_are_not()
    {
        var lines = new MultiobjectiveProblem([Objective.Of(x => x - 3), Objective.Of(x => -2 * x)], lambda: 0.1);
        Near([1], lines.Search(Maximum).Last().X);
        Assert.True(lines.Search([1, 1]).Last() is { Reason: StopReason.Diverged, IsExact: false, X.IsFinite: true });
        Refused("Objective 0 (counted from 0) has no lower bound", () => lines.Front());
    }

    [Fact]
    public void Units_and_constants_do_not_move_a_front()
    {
        var scaled = new SparseMultiobjectiveProblem([
            Objective.Of((x, y) => 1e9 + 1e6 * (Square(1e5 * x - 1) + y * y)),
            Objective.Of((x, y) => 1e-4 * (Square(1e5 * x) + Square(y - 2)))]);
        var front = scaled.Front(points: 15);
        Assert.InRange(front.Uncertainty!.Value, 0, 0.1);
        Assert.All(front.Points, point => Assert.Equal(2, 2e5 * point.X[0] + point.X[1], 1e-6));
    }

    [Fact]
    public void Objectives_that_are_not_convex_or_not_finite_at_zero_are_searched_with_no_claim()
    {
        var wells = new MultiobjectiveProblem(
            [Objective.Of(x => Square(x * x - 4)), Objective.Of(x => Square(x * x - 9))]);
        var point = wells.SweepWeights([[1, 1]]).Single();
        Assert.Equal(Math.Sqrt(6.5), Math.Abs(point.X[0]), 1e-7);
        Assert.True(point is { IsExact: false, Guarantee: ParetoKind.Unproven, Convexity: Convexity.Disproved });

        var barriers = new MultiobjectiveProblem([Objective.Of(x => x - Log(x)), Objective.Of(x => x - 3 * Log(x))]);
        Near([2], barriers.SweepWeights([[1, 1]]).Single().X);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_large_front_lies_on_the_support_that_its_tasks_share(bool inGroups)
    {
        int[] planted = [10, 11, 300, 301, 598, 599];
        var problem = new SparseMultiobjectiveProblem([Task(1), Task(2)])
        {
            Lambda = 10,
            Bounds = Bounds.NonNegative,
            Groups = inGroups ? [.. Enumerable.Range(0, 600).Select(j => j / 2)] : null,
        };
        var front = problem.Front(points: 6);
        Assert.Equal(planted, Assert.Single(front.Pieces).Support.Indices);
        Assert.All(front.Points, point => Assert.True(point is { IsExact: false, Gap: < 1e-6 }));
        Assert.Equal(front, problem.Front(points: 6));

        Objective Task(int seed)
        {
            var a = Matrix<double>.Build.Random(150, 600, seed);
            var x = Vector<double>.Build.Dense(600, j => planted.Contains(j) ? 1 + 0.2 * Math.Sin(seed * j) : 0);
            return Objective.LeastSquares(a, (a * x + 0.3 * Vector<double>.Build.Random(150, 9 + seed)).ToArray());
        }
    }

    [Fact]
    public void A_point_is_picked_by_limits_or_as_the_knee()
    {
        var front = Bowls.FrontBySize(points: 9);
        var dense = Bowls.Front(points: 9);
        Near([0.5, 1], dense.Knee().X);
        Assert.Equal([0, 1], front.Within(maxSize: 1).Points.Select(point => point.Size).Distinct().Order());
        Assert.Equal(5, dense.Within([1.2501, double.PositiveInfinity]).Points.Count);
        Fails.With<InfeasibleException>("None of the front's 9 points", () => dense.Within([1, 1]));
        Refused("NaN", () => dense.Within([1, double.NaN]));
        Refused("limits has 1", () => dense.Within([1]));
    }

    [Fact]
    public void A_token_ends_a_search_or_a_front_with_what_it_has()
    {
        var priced = Bowls with { Lambda = 0.1 };
        var stopped = Stops.After(stop => priced.FrontSteps(stop: stop), front => front.Points.Count == 4);
        Assert.Equal(4, stopped.Points.Count);
        Assert.True(Stops.After(stop => priced.Search(Maximum, stop: stop), _ => true).Reason == StopReason.Ended);
        Assert.Throws<OperationCanceledException>(() => Bowls.FrontBySizeSteps(stop: new(canceled: true)).First());
    }

    [Fact]
    public void Bad_requests_are_refused_at_the_call()
    {
        Refused("polyhedral", () => Bowls.Search(Gerstewitz.ConvexSet(y => y.Sum(Math.Exp) <= 1, [-1, -1])));
        Refused("A − ℝᵐ₊ ⊂ A", () => Bowls.Search(Gerstewitz.HalfSpace([2, -1])));
        Refused("start has 1", () => Bowls.Search([1, 1], start: [1]));
        Refused("points must be at least 2", () => Bowls.FrontSteps(points: 1));
        Refused("tolerance is a share", () => Bowls.FrontSteps(tolerance: double.NaN));
        Refused("no price", () => (Bowls with { Lambda = 1 }).FrontBySizeSteps());
        Refused("Groups cannot", () => (Bowls with { Groups = [0, 1], Bounds = new(1, 2) }).SweepWeights());
        Refused("MaxSize", () => Bowls with { MaxSize = -1 });
    }
}
