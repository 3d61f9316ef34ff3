using L0Notebooks.Tests.Descent;

namespace L0Notebooks.Tests.Variational;

public class GerstewitzProperties
{
    [Drawn]
    public void Phi_translates_along_its_direction(Draw draw) => ForEachSet(draw, (phi, _, y, z) =>
        Assert.Equal(phi.Value(y) + z[0], phi.Value(y + z[0] * phi.Direction), 1e-9));

    [Drawn]
    public void Level_sets_are_shifts_of_A(Draw draw) => ForEachSet(draw, (phi, contains, y, _) =>
    {
        Assert.True(contains(y - (phi.Value(y) + 1e-9) * phi.Direction));
        Assert.False(contains(y - (phi.Value(y) - 1e-9) * phi.Direction));
    });

    [Drawn]
    public void Phi_is_monotone(Draw draw) => ForEachSet(draw, (phi, _, y, z) =>
    {
        Assert.True(phi.IsMonotone);
        Assert.True(phi.Value(y - [.. z.Select(Math.Abs)]) <= phi.Value(y));
    });

    [Drawn]
    public void Phi_is_convex(Draw draw) => ForEachSet(draw, (phi, _, y, z) =>
        Assert.True(phi.Value(0.3 * y + 0.7 * z) <= 0.3 * phi.Value(y) + 0.7 * phi.Value(z) + 1e-9));

    [Drawn]
    public void Phi_is_homogeneous_on_cones(Draw draw) => ForEachSet(
        draw,
        (phi, _, y, z) => Assert.Equal(Math.Abs(z[0]) * phi.Value(y), phi.Value(Math.Abs(z[0]) * y), 1e-9),
        cones: true);

    [Drawn]
    public void Phi_keeps_its_Lipschitz_bound(Draw draw) => ForEachSet(draw, (phi, _, y, z) =>
        Assert.All([z, y + phi.Subgradient(y)], other =>
        {
            var change = Math.Abs(phi.Value(y) - phi.Value(other));
            Assert.True(change <= phi.Lipschitz * (y - other).Norm + 1e-9);
        }));

    [Drawn]
    public void Subgradients_support_phi_at_smooth_points_and_at_kinks(Draw draw) => ForEachSet(
        draw,
        (phi, _, y, z) => Assert.All([y, Vec.Zero(y.Count)], at =>
        {
            var g = phi.Subgradient(at);
            Assert.Equal(1, g.Dot(phi.Direction), 1e-12);
            Assert.All([z, -z, 0.01 * z], h =>
                Assert.True(phi.Value(at + h) >= phi.Value(at) + g.Dot(h) - 1e-5 * h.Norm));
        }),
        cones: draw.Seed % 2 == 0);

    /// <summary>
    /// A half-space, an orthant, a polyhedron, the same by its membership test, and a curved set, each with an
    /// independent test.
    /// </summary>
    private static void ForEachSet(Draw draw, Action<Gerstewitz, Func<Vec, bool>, Vec, Vec> check, bool cones = false)
    {
        draw = draw with { Dimension = 1 + draw.Dimension % 5 };
        Vec Positive(int salt) => [.. draw.Dense(salt).Select(Math.Abs)];
        var k = Positive(0);
        var corner = (cones ? 0 : 1) * draw.Dense(1);
        var deep = Vec.Filled(draw.Dimension, -40);
        Vec[] normals = [Positive(2), Positive(3), Positive(4)];
        Vec offsets = cones ? [0, 0, 0] : [1, -2, 0.5];
        bool InPolyhedron(Vec y) => normals.Zip(offsets).All(face => face.First.Dot(y) <= face.Second);
        bool Curved(Vec y) => y.Sum(Math.Exp) <= 1;
        (Gerstewitz Phi, Func<Vec, bool> Contains)[] sets =
        [
            (Gerstewitz.HalfSpace(normals[0], offsets[0], k), y => normals[0].Dot(y) <= offsets[0]),
            (Gerstewitz.Orthant(corner, k), y => (y - corner).Max() <= 0),
            (Gerstewitz.Polyhedron(normals, offsets, k), InPolyhedron),
            (Gerstewitz.ConvexSet(InPolyhedron, deep, k), InPolyhedron),
            (Gerstewitz.ConvexSet(Curved, deep, k), Curved),
        ];
        Assert.All(sets.SkipLast(cones ? 1 : 0), set => check(set.Phi, set.Contains, draw.Dense(5), draw.Dense(6)));
    }
}
