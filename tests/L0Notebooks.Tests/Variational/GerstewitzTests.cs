using static L0Notebooks.Tests.Descent.Examples;

namespace L0Notebooks.Tests.Variational;

public class GerstewitzTests
{
    [Theory]
    [InlineData(0, 0)]
    [InlineData(1e4, 0)]
    [InlineData(1e6, 0)]
    [InlineData(-1e9, 0)]
    [InlineData(0, 1e6)]
    public void A_convex_set_keeps_its_subgradient_far_from_the_origin(double along, double across)
    {
        // φ is log Σ exp, moved, and its gradient is the softmax.
        Vec centre = [across, -across, 2 * across];
        var phi = Gerstewitz.ConvexSet(y => (y - centre).Sum(Math.Exp) <= 1, centre - Vec.Filled(3, 2));
        Vec offset = [0, 1, -1];
        Vec softmax = [.. offset.Select(y => Math.Exp(y) / offset.Sum(Math.Exp))];
        Near(softmax, phi.Subgradient(centre + offset + Vec.Filled(3, along)), 1e-5);
    }

    [Fact]
    public void Half_spaces_are_weighted_sums_and_orthants_are_maxima()
    {
        var sum = Gerstewitz.HalfSpace([2, 1]);
        Near(
            [4, 2 / 3.0, 1 / 3.0, Math.Sqrt(5) / 3],
            [sum.Value([3, 6]), .. sum.Subgradient([3, 6]), sum.Lipschitz!.Value],
            1e-15);
        var max = Gerstewitz.Orthant([1, 2], direction: [1, 4]);
        Assert.Equal((2, 1), (max.Value([2, 10]), max.Lipschitz));
        Assert.Equal("φ of {y : (1, 0)·y ≤ 1, (0, 0.25)·y ≤ 0.5} along (1, 4)", max.ToString());
        Assert.Equal(
            "φ of {y : (1, 0)·y ≤ 1, (0, 1)·y ≤ 2} along (1, 0)",
            Gerstewitz.Orthant([1, 2], [1, 0]).ToString());
        Assert.Equal(Gerstewitz.HalfSpace([4, 2]), sum);
    }

    [Fact]
    public void Tiny_normals_and_directions_are_not_taken_for_zero()
    {
        Assert.Equal(2, Gerstewitz.HalfSpace([1e-20, 1e-20]).Value([1, 3]), 1e-14);
        Assert.Equal(3e9, Gerstewitz.ConvexSet(y => y.Max() <= 0, [-1, -1], [1e-9, 1e-9]).Value([1, 3]), 1e-5);
    }

    [Fact]
    public void A_membership_test_gives_the_closed_form_of_a_curved_set()
    {
        var phi = Gerstewitz.ConvexSet(y => y.Sum(Math.Exp) <= 1, member: [-1, -1]);
        Assert.Equal(Math.Log(Math.E + Math.Exp(2)), phi.Value([1, 2]), 1e-14);
        Near([1 / (1 + Math.E), Math.E / (1 + Math.E)], phi.Subgradient([1, 2]), 1e-5);
        Assert.Equal((1, "φ of a convex set around (-1, -1) along (1, 1)"), (phi.Lipschitz, phi.ToString()));
        var halfSpace = Gerstewitz.ConvexSet(y => y.Sum() <= 0, [0, 0]);
        Near([0.5, 1], TwoBowls.DescendGerstewitz(halfSpace, [3, 3], 0.2).ElementAt(60).X, 1e-5);
    }

    [Fact]
    public void A_face_parallel_to_the_direction_bounds_the_domain() => Assert.All(
        [Gerstewitz.Orthant([0, 5], [1, 0]), Gerstewitz.ConvexSet(y => y[0] <= 0 && y[1] <= 5, [-1, 2], [1, 0])],
        phi =>
        {
            Assert.Equal(3, phi.Value([3, 5]), 1e-14);
            Near([1, 0], phi.Subgradient([3, 5]));
            Assert.Equal((double.PositiveInfinity, null), (phi.Value([3, 6]), phi.Lipschitz));
            Refused("no subgradient", () => phi.Subgradient([3, 6]));
        });

    [Fact]
    public void Each_set_says_what_its_minimisers_are()
    {
        Assert.Equal(ParetoKind.Pareto, Gerstewitz.Polyhedron([[1, 2], [2, 1]], [0, 0]).Guarantee);
        Assert.Equal(ParetoKind.WeakPareto, Gerstewitz.Polyhedron([[1, 2], [1, 0]], [0, 0]).Guarantee);
        Assert.Equal(ParetoKind.WeakPareto, Gerstewitz.ConvexSet(y => y.Max() <= 0, [0, 0]).Guarantee);
        Assert.Equal(ParetoKind.Unproven, Gerstewitz.Polyhedron([[1, 2], [1, -1]], [0, 0]).Guarantee);
        var tilted = Gerstewitz.ConvexSet(y => 2 * y[0] <= y[1], [0, 0]);
        Assert.Equal((ParetoKind.Unproven, null), (tilted.Guarantee, tilted.Lipschitz));
    }

    [Fact]
    public void Invalid_pairs_are_refused_with_the_condition_they_break()
    {
        Refused("negative inner product", () => Gerstewitz.HalfSpace([1, -2]));
        Refused(
            "(0, 0) is in A and (-1.41421, -1.41421) is not",
            () => Gerstewitz.ConvexSet(y => y.Norm <= 1.5, [0, 0]));
        Refused("holds a line", () => Gerstewitz.HalfSpace([1, -1]));
        Refused("holds a line", () => Gerstewitz.HalfSpace([0.1, 0.2, -0.3]));
        Refused("holds a line", () => Gerstewitz.HalfSpace([1, 1.5e-15 - 1]));
        Refused("holds a line", () => Gerstewitz.ConvexSet(y => y[0] <= y[1], [0, 1]));
        Refused("must not be empty", () => Gerstewitz.Polyhedron([[1, 1], [1, -1], [-3, 3]], [0, 1, -3.3]));
        Assert.Equal(0.5, Gerstewitz.Polyhedron([[1, 1], [1, -1], [-3, 3]], [0, 1, -3]).Value([1, 0]));
        Refused("k⁰ must not be 0", () => Gerstewitz.Orthant([0, 0], [0, 0]));
        Refused("is not in A", () => Gerstewitz.ConvexSet(y => y.Max() <= 0, [1, 1]));
    }

    [Fact]
    public void Malformed_sets_and_points_are_refused()
    {
        Refused("normal must not be 0", () => Gerstewitz.Polyhedron([[1, 1], [0, 0]], [0, 0]));
        Refused("at least one inequality", () => Gerstewitz.Polyhedron([], []));
        Refused("at least one coordinate", () => Gerstewitz.HalfSpace([]));
        Refused("offsets has 2", () => Gerstewitz.Polyhedron([[1, 1]], [0, 0]));
        Refused("normals[1] has 1", () => Gerstewitz.Polyhedron([[1, 1], [1]], [0, 0]));
        Refused("direction has 1", () => Gerstewitz.Orthant([0, 0], [1]));
        Refused("y has 1", () => Maximum.Value([1]));
        Refused("y[0] must be finite", () => Maximum.Value([double.NaN, 1]));
        Refused(
            "infinite right beside",
            () => Gerstewitz.ConvexSet(y => y[0] <= 0 && y[1] == 0, [0, 0], [1, 0]).Subgradient([1, 0]));
    }
}
