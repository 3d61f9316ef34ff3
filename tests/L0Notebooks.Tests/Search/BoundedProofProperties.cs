using L0Notebooks.Tests.Descent;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Tests.Search;

/// <summary>Proofs whose nodes are bounded by relaxations that know the variables' bounds.</summary>
public class BoundedProofProperties
{
    [Drawn(MaxTest = 12)]
    public void A_bounded_minimiser_that_is_small_enough_is_proven_at_the_root(Draw draw)
    {
        // There may be more columns than rows.
        var a = Matrix<double>.Build.Random(80, 40 + 4 * draw.Dimension, draw.Seed).Add(2);
        var noise = 0.3 * Vector<double>.Build.Random(80, draw.Seed + 1);
        var problem = new Enumeration(a, a.Column(3) + a.Column(7) - 0.02 * a.RowSums() + noise).Problem;
        var bounded = problem with { Bounds = draw.Seed % 2 == 0 ? Bounds.NonNegative : new(0, 0.1) };
        var optimum = bounded.Shrink().First();
        var proof = bounded.Prove(optimum.Size + 4, maxNodes: 1).Last();
        Assert.True(proof.IsOptimal);
        Near.Equal(optimum.Value, proof.Incumbent.Value);
    }

    [Drawn(MaxTest = 40)]
    public void A_proof_from_the_origin_matches_enumeration_within_any_interval(Draw draw)
    {
        var data = Enumeration.Of(draw with { Dimension = 4 + draw.Dimension % 3 }, most: 7);
        (double, double)[] intervals = [(0, double.PositiveInfinity), (0, 0.5), (-0.3, 1), (0.4, 2)];
        var (lower, upper) = intervals[draw.Seed % intervals.Length];
        var problem = data.Problem with { Bounds = new(lower, upper) };
        var origin = problem.Search(0).Last();
        foreach (var (size, least) in data.Best(lower, upper).Index())
        {
            var proofs = ExactSearch.From(problem, origin, size, long.MaxValue, default).ToArray();
            Assert.All(proofs, proof => Assert.True(proof.LowerBound <= least * (1 + 1e-12)));
            Assert.True(proofs[^1].IsOptimal);
            Near.Equal(least, proofs[^1].Incumbent.Value);
        }
    }
}
