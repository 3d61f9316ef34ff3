using L0Notebooks.Tests.Descent;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Tests.Constraints;

/// <summary>
/// Every search under linear constraints, against every active set. An answer is always feasible and never under the
/// true minimum. It may miss that where two variables must be exchanged at once, but only rarely.
/// </summary>
public class ConstraintProperties
{
    private const double Tolerance = 1e-8;
    private const int Draws = 200, MostMisses = 3;

    [Fact]
    public void A_search_finds_the_least_feasible_value_or_says_that_there_is_none() =>
        NearlyAlways(draw => IsSolved(SmallQp.Of(draw), qp => qp.Problem));

    [Fact]
    public void Variables_with_no_curvature_take_part() => NearlyAlways(draw =>
    {
        var qp = SmallQp.Of(draw).Flat(1 + draw.ZeroTenths);
        var cash = qp.Bowl with { B = qp.Bowl.B.MapIndexed((j, b) => j == 0 && draw.Seed % 2 == 0 ? 0 : b) };
        var bounded = qp with { Bowl = cash, Lower = Math.Max(qp.Lower, -1), Upper = Math.Min(qp.Upper, 2) };
        return IsSolved(bounded, own => own.Problem);
    });

    [Fact]
    public void A_function_known_only_by_its_gradients_is_constrained_alike() => NearlyAlways(draw =>
        IsSolved(SmallQp.Of(draw), qp => new(qp.Bowl.F) { Bounds = new(qp.Lower, qp.Upper), Constraints = qp.Rows }));

    [Fact]
    public void The_units_of_the_variables_the_rows_and_the_objective_do_not_matter() => NearlyAlways(draw =>
    {
        var qp = SmallQp.Of(draw);
        var random = draw.Random(9);
        var unit = Math.Pow(10, random.Next(-8, 9));
        Vec units = [.. qp.Bowl.B.Select(_ => unit * Math.Pow(10, random.Next(-3, 4)))];
        var (ofRows, ofValue) = (Math.Pow(10, random.Next(-8, 9)), Math.Pow(10, random.Next(-8, 9)));
        var h = qp.Bowl.H.MapIndexed((i, j, entry) => ofValue * entry / units[i] / units[j]);
        var problem = new SparseProblem(Objective.Quadratic(h, ofValue * Over(qp.Bowl.B)))
        {
            Bounds = new(qp.Lower * units, qp.Upper * units),
            Constraints = [.. qp.Rows.Select(Scaled)],
        };
        return AreLeast(qp, qp.Best(), size => Over(problem.Search(size).Last().X));

        Vec Over(Vec values) => [.. values.Zip(units, (value, own) => value / own)];

        LinearConstraint Scaled(LinearConstraint row) => LinearConstraint.Between(
            ofRows * Over(row.Coefficients), ofRows * Math.Max(row.Lower, -1e9), ofRows * Math.Min(row.Upper, 1e9));
    });

    [Fact]
    public void A_path_has_each_feasible_size_and_a_price_picks_among_them() => NearlyAlways(draw =>
    {
        var qp = SmallQp.Of(draw);
        var best = qp.Best();
        if (double.IsPositiveInfinity(best[^1]))
        {
            return true;
        }

        Vec[] path = [.. qp.Problem.BestSubsets(qp.Dimension).Select(state => state.X)];
        Assert.Equal(path, qp.Problem.BestSubsetSteps(qp.Dimension).Last().Select(state => state.X));
        Assert.All(qp.Problem.Shrink(), state => Assert.True(qp.Keeps(state.X)));
        var priced = qp.Problem.SearchPenalised(0.1).Last().Merit;
        return path.Length == best.Skip(1).Count(double.IsFinite)
            && path.Zip(best[^path.Length..]).All(at => AreLeast(qp, [at.Second], _ => at.First))
            && Math.Abs(priced - best.Select((value, size) => value + 0.1 * size).Min()) <= Tolerance;
    });

    [Fact]
    public void Groups_are_chosen_under_constraints() => NearlyAlways(draw =>
    {
        var own = SmallQp.Of(draw, most: 6);
        var qp = own with { Lower = Math.Min(own.Lower, 0) };
        var problem = qp.Problem with { Groups = [.. Enumerable.Range(0, qp.Dimension).Select(j => j / 2)] };
        var best = qp.Best(x => Support.Of(x).Indices.DistinctBy(j => j / 2).Count());
        return AreLeast(qp, best[..3], size => problem.Search(size).Last().X);
    });

    [Drawn(MaxTest = Draws)]
    public void A_proof_from_a_poor_start_ends_at_the_minimum_with_no_bound_above_it(Draw draw)
    {
        var qp = SmallQp.Of(draw, most: 6);
        var best = qp.Best();
        var first = double.IsFinite(best[^1]) ? qp.Problem.Search(qp.Dimension).First() : null;
        foreach (var size in Enumerable.Range(1, qp.Dimension).Where(size => size >= first?.Size))
        {
            var proofs = ExactSearch.From(qp.Problem, first!, size, long.MaxValue, default).ToArray();
            Assert.All(proofs, proof => Assert.True(proof.LowerBound <= best[size] + Tolerance));
            Assert.True(qp.Keeps(proofs[^1].Incumbent.X));
            Assert.Null(proofs[^1].Obstacle);
            Near.Equal(best[size], proofs[^1].Incumbent.Value, Tolerance, scale: 1);
        }
    }

    // The second objective is linear, so each point of the front is the best under one more constraint.
    [Drawn(MaxTest = 40)]
    public void Each_point_of_a_front_is_feasible_and_exact(Draw draw)
    {
        var own = SmallQp.Of(draw, most: 4);
        var qp = own with { Lower = Math.Max(own.Lower, -1), Upper = Math.Min(own.Upper, 2) };
        var gain = (draw with { Dimension = qp.Dimension }).Dense(5);
        var linear = Objective.Quadratic(Matrix<double>.Build.Dense(qp.Dimension, qp.Dimension), gain / 2);
        var problem = new SparseMultiobjectiveProblem([qp.Problem.F, linear])
        {
            Bounds = qp.Problem.Bounds,
            Constraints = qp.Rows,
            MaxSize = 2,
        };
        if (double.IsPositiveInfinity(qp.Best()[2]))
        {
            Fails.With<InfeasibleException>("constraint", () => problem.Front());
            return;
        }

        foreach (var point in problem.Front(points: 6).Points)
        {
            var asGood = qp with { Rows = [.. qp.Rows, LinearConstraint.AtLeast(gain, gain.Dot(point.X))] };
            Assert.True(qp.Keeps(point.X) && point is { Size: <= 2, IsExact: true }, $"{point}");
            Near.Equal(asGood.Best()[2], point.Objectives[0], 1e-6, scale: 1);
        }
    }

    private static void NearlyAlways(Func<Draw, bool> succeeds)
    {
        var draws = Enumerable.Range(0, Draws).Select(seed => new Draw(seed, 1 + seed % 19, seed % 5, seed % 7));
        Draw[] missed = [.. draws.Where(draw => !succeeds(draw))];
        Assert.True(missed.Length <= MostMisses, string.Join(", ", missed.AsEnumerable()));
    }

    private static bool IsSolved(SmallQp qp, Func<SmallQp, SparseProblem> stated) => AreLeast(qp, qp.Best(), size =>
    {
        var states = stated(qp).Search(size).ToArray();
        Assert.All(states, state => Assert.True(qp.Keeps(state.X) && state.Size <= size));
        Assert.Null(states[^1].Reason);
        Assert.InRange(states[^1].Residual, 0, 1e-4 * (1 + states[^1].X.Norm));
        return states[^1].X;
    });

    // Whether the answer at every size is the least, or an error where there is none.
    private static bool AreLeast(SmallQp qp, double[] best, Func<int, Vec> answer)
    {
        return best.Select(IsLeast).ToArray().All(isLeast => isLeast);

        bool IsLeast(double least, int size)
        {
            try
            {
                var x = answer(size);
                var excess = (qp.Bowl.Value(x) - least) / Math.Max(1, Math.Abs(least));
                Assert.True(qp.Keeps(x) && excess >= -Tolerance);
                return excess <= Tolerance;
            }
            catch (InfeasibleException error)
            {
                Assert.True(error.Message.Contains("was found") || double.IsPositiveInfinity(best[^1]), error.Message);
                return double.IsPositiveInfinity(least);
            }
        }
    }
}
