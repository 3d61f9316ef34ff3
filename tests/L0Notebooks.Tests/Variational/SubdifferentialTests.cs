using L0Notebooks.Tests.Descent;
using static L0Notebooks.Tests.Descent.Examples;

namespace L0Notebooks.Tests.Variational;

public class SubdifferentialTests
{
    [Fact]
    public void The_norm_counts_as_in_the_paper()
    {
        Vec[] points = [[0, -1, 4], [1, 0, 0], [0, -0.0, 0], [1, 2, 3]];
        Assert.Equal([2, 1, 0, 3], points.Select(x => L0.Norm(x)));
    }

    [Fact]
    public void A_tolerance_catches_coordinates_up_to_its_own_size()
    {
        Vec x = [1e-6, -1e-7, 2e-6, 0, double.Epsilon];
        Assert.Equal([0, 0, 2e-6, 0, 0], L0.Snap(x, 1e-6));
        Assert.Equal((4, 1), (L0.Norm(x), L0.Norm(x, 1e-6)));
        Assert.Equal([2], L0.Subdifferential(x, 1e-6).Support.Indices);
    }

    [Fact]
    public void The_projection_keeps_the_coordinates_in_use()
    {
        var support = Support.Of([0, 2, -3]);
        Assert.Equal([0, 6, 7], support.Project([5, 6, 7]));
        Assert.Equal([5, 0, 0], support.Complement().Project([5, 6, 7]));
        Assert.Equal(Support.Of([0, 1, 1]), support);
        Assert.True(Support.Of([0, 0, 1]).IsSubsetOf(support));
        Assert.False(Support.Of([1, 0, 1]).IsSubsetOf(support));
        Assert.Equal((2, "[1, 2] of 3"), (support.Count, support.ToString()));
    }

    [Drawn]
    public void Membership_agrees_with_the_difference_quotients(Draw draw)
    {
        var x = draw.Sparse(0);
        Vec member = [.. draw.Dense(1).Select((v, i) => x[i] == 0 ? 1000 * v : 0)];
        Assert.All([member, member + 0.01 * draw.Sparse(2), draw.Sparse(3)], v =>
        {
            // Regular subgradients suffice: those of nearby points, whose supports are larger, are among them.
            var axes = Enumerable.Range(0, x.Count).Select(i => Vec.Of([.. x.Select((_, j) => i == j ? 1.0 : 0)]));
            var directions = axes.Concat(Enumerable.Range(4, 8).Select(draw.Sparse)).Where(d => d.Norm > 0);
            var steps = directions.SelectMany(d => new[] { 1e-9 * d, -1e-9 * d });
            var quotients = steps.Select(h => ((x + h).Count(c => c != 0) - x.Count(c => c != 0) - v.Dot(h)) / h.Norm);
            Assert.Equal(quotients.Min() >= 0, L0.Subdifferential(x).Contains(v));
        });
        Assert.True(L0.Subdifferential(x).Contains(member));
    }

    [Drawn]
    public void No_member_is_nearer_than_the_nearest(Draw draw)
    {
        var x = draw.Sparse(0);
        var v = draw.Dense(1);
        var set = L0.Subdifferential(x);
        Assert.True(set.Contains(set.Nearest(v)));
        Assert.Equal((v - set.Nearest(v)).Norm, set.Distance(v), 1e-12);
        Assert.All(Enumerable.Range(2, 10), salt =>
        {
            Vec other = [.. (set.Nearest(v) + 0.01 * draw.Dense(salt)).Select((c, i) => x[i] == 0 ? c : 0)];
            Assert.True((v - other).Norm >= set.Distance(v));
        });
    }

    [Fact]
    public void Membership_is_exact_unless_given_a_tolerance()
    {
        var set = L0.Subdifferential([0, 2]);
        Assert.False(set.Contains([9, 1e-200]));
        Assert.True(set.Contains([9, 0.5], 0.5));
        Assert.False(set.Contains([9, 0.6], 0.5));
    }

    [Fact]
    public void The_set_prints_as_a_product()
    {
        Assert.Equal("ℝ × {0}", L0.Subdifferential([0, 2]).ToString());
        Assert.EndsWith("ℝ", L0.Subdifferential(Vec.Zero(12)).ToString(), StringComparison.Ordinal);
        Assert.EndsWith("ℝ × … 13 in all", L0.Subdifferential(Vec.Zero(13)).ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Bad_arguments_are_refused()
    {
        Refused("x[0] must be finite", () => L0.Norm([double.NaN]));
        Refused("zeroTolerance", () => L0.Norm([1], -1));
        Refused("v has 1", () => L0.Subdifferential([0, 2]).Distance([1]));
        Refused("spaces of 1 and 2", () => Support.Of([1]).IsSubsetOf(Support.Of([1, 1])));
    }
}
