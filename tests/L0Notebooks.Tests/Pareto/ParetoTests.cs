using L0Notebooks.Tests.Descent;
using static L0Notebooks.Tests.Descent.Examples;

namespace L0Notebooks.Tests.Pareto;

public class ParetoTests
{
    [Drawn]
    public void Filtering_keeps_exactly_the_points_that_nothing_beats(Draw draw)
    {
        var points = Lattice(draw);
        static bool Beats(Vec q, Vec p) => (q - p).Max() <= 0 && (q - p).Min() < 0;
        Assert.Equal(points.Where(p => !points.Any(q => Beats(q, p))), points.NonDominated());
    }

    [Drawn]
    public void Hypervolume_counts_the_dominated_unit_cells(Draw draw)
    {
        var points = Lattice(draw);
        var dimension = points[0].Count;
        var dominated = UnitCells(dimension).Count(cell => points.Any(p => (p - cell).Max() <= 0));
        Assert.Equal(dominated, Hypervolume.Of(points, Vec.Filled(dimension, 1)));
    }

    [Fact]
    public void The_default_reference_suits_negative_and_constant_objectives()
    {
        Vec[] points = [[-30, -10, 5], [-20, -20, 5]];
        Assert.Equal([-19, -9, 6], Hypervolume.Reference(points));
        Assert.Equal((21, 0), (Hypervolume.Of(points), Hypervolume.Of([])));
    }

    [Fact]
    public void Reference_points_reach_optima_that_no_weighted_sum_does()
    {
        // On each support the Pareto set of the two bowls is the projection of the segment between their centres.
        Vec[] optima =
        [
            .. from i in Enumerable.Range(0, 2001)
               let s = i / 2000.0
               from x in new Vec[] { [s, 2 - 2 * s], [s, 0], [0, 2 * s] }
               select TwoBowls.Values(x),
        ];
        var weighted = TwoBowls.SweepWeights(20).ToFront();
        var referenced = TwoBowls.SweepReferences(20).ToFront();
        bool Supported(FrontPoint point) => Enumerable.Range(0, 201).Select(i => Vec.Of(i / 200.0, 1 - i / 200.0))
            .Any(w => w.Dot(point.Objectives) <= optima.Min(w.Dot) + 1e-3);
        Assert.All(
            weighted.Points.Concat(referenced.Points),
            point => Assert.DoesNotContain(optima, other => (point.Objectives - other).Min() > 1e-5));
        Assert.All(weighted.Points, point => Assert.True(Supported(point)));
        Assert.Contains(referenced.Points, point => !Supported(point));
        Assert.True(referenced.Hypervolume([9, 9]) > weighted.Hypervolume([9, 9]));
    }

    [Fact]
    public void A_sweep_in_three_objectives_finds_the_weighted_centres()
    {
        static Objective BowlAt(int c) => Objective.Of((x, y) => Term.Square(x - c) + Term.Square(y - c * c));
        var problem = new MultiobjectiveProblem(Enumerable.Range(1, 3).Select(BowlAt));
        var points = problem.SweepWeights(4, starts: [[1, 1]]).ToArray();
        Assert.Equal(15, points.DistinctBy(point => point.Setting).Count());
        Assert.All(points, point => Near([point.Setting.Dot([1, 2, 3]), point.Setting.Dot([1, 4, 9])], point.X));
        Assert.All(points, point =>
            Assert.Equal(point.Setting.Min() > 0 ? ParetoKind.Pareto : ParetoKind.WeakPareto, point.Guarantee));
    }

    [Fact]
    public void A_sweep_settles_on_a_kink() => Near([1 / 3.0], TwoParabolas.SweepReferences([[0, 0]]).Single().X, 1e-8);

    [Fact]
    public void Bad_arguments_are_refused_at_the_call()
    {
        Refused(
            "not finite at any start",
            () => new MultiobjectiveProblem([Objective.Of(x => Term.Log(x - 5))]).SweepWeights());
        Refused("divisions", () => TwoBowls.SweepReferences(0));
        Refused("φ takes 1", () => TwoBowls.SweepReferences([[1]]));
        Refused("must be finite", () => new Vec[] { [double.NaN] }.NonDominated());
        Refused("same number of objectives", () => Hypervolume.Of([[1], [1, 2]]));
    }

    /// <summary>Points in one to four objectives, each a whole number from −3 to 3.</summary>
    private static Vec[] Lattice(Draw draw)
    {
        var small = draw with { Dimension = 1 + draw.Seed % 4 };
        Vec Point(int salt) => [.. small.Sparse(salt).Select(Math.Truncate)];
        return [.. Enumerable.Range(0, draw.Dimension).Select(Point)];
    }

    /// <summary>The lowest corner of each unit cell from −3 up to 1.</summary>
    private static IEnumerable<Vec> UnitCells(int dimension)
    {
        if (dimension == 0)
        {
            return [[]];
        }

        return from corner in UnitCells(dimension - 1)
               from last in Enumerable.Range(-3, 4)
               select Vec.Of([.. corner, last]);
    }
}
