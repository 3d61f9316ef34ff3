using L0Notebooks.Tests.Descent;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Tests.Search;

public class ProofProperties
{
    private static readonly MatrixBuilder<double> Build = Matrix<double>.Build;

    [Drawn]
    public void Proofs_match_enumeration_from_a_poor_start(Draw draw)
    {
        var plain = Enumeration.Of(draw, 9, rows: draw.ZeroTenths < 2 ? 6 : null);
        var repeated = plain.A.InsertColumn(0, plain.A.Column(plain.A.ColumnCount - 1));
        var small = draw.Seed % 3 == 0 ? plain with { A = repeated } : plain;
        var lower = draw.Seed % 2 == 0 ? 0 : double.NegativeInfinity;
        var problem = small.Problem with { Bounds = new(lower, double.PositiveInfinity) };
        var best = small.Best(lower);
        for (var size = 1; size < best.Length; size++)
        {
            var proofs = problem.ProveFrom(Vec.Zero(small.A.ColumnCount), size).ToArray();
            Assert.All(proofs, proof => Assert.True(proof.LowerBound <= best[size] + 1e-8 * best[0]));
            Assert.True(proofs[^1].IsOptimal, $"Size {size}: {proofs[^1].Obstacle}");
            Near.Equal(best[size], proofs[^1].Incumbent.Value, 1e-8, best[0]);
        }
    }

    [Drawn(MaxTest = 200)]
    public void No_attack_on_least_squares_gets_a_false_proof_or_bound(Draw draw)
    {
        var (a, y) = Attack(draw);
        var squares = Objective.LeastSquares(a, y.ToArray());
        var formula = Objective.Of(
            a.ColumnCount, x => Term.Sum(y.Count, i => Term.Square(x.Dot([.. a.Row(i)]) - y[i])));
        Objective[] forms = [squares, squares, formula, Objective.WeightedSum([1], squares)];
        HoldsAgainst(ExactEnumeration.OfLeastSquares(a, y), new(forms[draw.Random(7).Next(forms.Length)]), draw);
    }

    // Rounding leaves the normal equations of nearly dependent columns indefinite, or all but.
    [Drawn(MaxTest = 200)]
    public void No_attack_on_a_quadratic_gets_a_false_proof_or_bound(Draw draw)
    {
        var (a, y) = Attack(draw);
        var gram = a.TransposeThisAndMultiply(a);
        var h = (gram + gram.Transpose()) / 2;
        Vec b = a.TransposeThisAndMultiply(y).ToArray();
        double[] constants = [0, y * y, 1e11 * (y * y), -1e25 * (y * y)];
        var c = constants[draw.Random(7).Next(constants.Length)];
        HoldsAgainst(ExactEnumeration.OfQuadratic(h, b, c), new(Objective.Quadratic(h, b, c)), draw);
    }

    [Drawn]
    public void Scales_and_a_constant_do_not_stand_in_the_way_of_a_proof(Draw draw)
    {
        var (a, y) = Enumeration.Of(draw, 7);
        var random = draw.Random(0);
        var scaled = a * Build.DenseDiagonal(a.ColumnCount, a.ColumnCount, _ => Math.Pow(10, random.Next(-12, 13)));
        Vec b = scaled.TransposeThisAndMultiply(y).ToArray();
        var f = Objective.Quadratic(scaled.TransposeThisAndMultiply(scaled), b, 1e20);
        var size = (a.ColumnCount + 1) / 2;
        var proof = new SparseProblem(f).Prove(size).Last();
        Assert.True(proof.IsOptimal);
        Near.Equal(new Enumeration(a, y).Best()[size], new Enumeration(scaled, y).Problem.F.Value(proof.Incumbent.X));
    }

    [Fact]
    public void A_node_limit_leaves_a_gap_that_holds_the_answer()
    {
        var problem = new Enumeration(Build.Random(60, 30, 1), Vector<double>.Build.Random(60, 2)).Problem;
        var cut = problem.Prove(8, maxNodes: 5).Last();
        var whole = problem.Prove(8).Last();
        Assert.True(whole is { IsOptimal: true, Obstacle: null });
        Assert.True(cut is { IsOptimal: false, Nodes: 5, Obstacle: ProofObstacle.NodeLimit });
        Assert.InRange(whole.Incumbent.Value, cut.LowerBound, cut.Incumbent.Value);
    }

    [Fact]
    public void What_cannot_be_bounded_is_not_called_proven_and_says_why()
    {
        var box = new Bounds(-5, 5);
        var y = Vector<double>.Build.Random(60, 1);
        var powers = Build.Dense(60, 12, (i, j) => Math.Pow(1 + i / 59.0, j + 1));
        var flat = new SparseProblem(Objective.Quadratic(Build.DenseOfDiagonalArray([1, 0]), [1, 1])) { Bounds = box };
        var indefinite = Objective.Quadratic(Build.DenseOfRowMajor(2, 2, [1, 2, 2, 1]), [1, 0]);
        var drowned = Objective.LeastSquares(Build.DenseIdentity(4, 3), [1, 2, 3, 1e10]);
        Refused(ProofObstacle.NearlyDependent, new Enumeration(powers, y).Problem, 11);
        Refused(ProofObstacle.NearlyDependent, flat, 1);
        Refused(ProofObstacle.NotConvex, new(indefinite) { Bounds = box }, 1);
        Refused(ProofObstacle.NotConvex, new(Objective.Of((u, v) => u * v)) { Bounds = box }, 2);
        Refused(ProofObstacle.NotConvex, new(Objective.Of((u, v) => u + v * v)), 1);
        Refused(ProofObstacle.Rounding, new(drowned), 2);
        Near.Equal(-10, flat.Search(1).Last().Value);

        static void Refused(ProofObstacle why, SparseProblem problem, int size)
        {
            var proof = problem.Prove(size).Last();
            Assert.Equal((false, why), (proof.IsOptimal, proof.Obstacle));
        }
    }

    [Fact]
    public void Indicators_that_sum_to_the_intercept_are_proven_and_a_rounded_sum_is_not()
    {
        var numbers = Build.Random(40, 3, 1);
        var levels = Build.Dense(40, 3, (i, j) => i % 3 == j ? 1 : 0);
        var sum = (numbers.Column(0) + numbers.Column(1)).ToColumnMatrix();
        Vec y = Vector<double>.Build.Random(40, 2).ToArray();
        Assert.Equal([true, true, true, true, true, true], Proven(numbers.Append(levels), 6));
        Assert.Equal([true, true, false], Proven(numbers.Append(sum), 3));

        IEnumerable<bool> Proven(Matrix<double> x, int maxSize) =>
            new Regression(x, y).Prove(maxSize).GroupBy(at => at.Model.MaxSize).Select(size => size.Last().IsOptimal);
    }

    [Fact]
    public void Many_dependent_columns_cost_few_nodes()
    {
        var plain = Build.Random(200, 24, 1);
        var y = plain.SubMatrix(0, 200, 0, 7).RowSums() + Vector<double>.Build.Random(200, 2);
        var awkward = plain.Append(Build.Dense(200, 5)).Append(plain.SubMatrix(0, 200, 15, 5));
        var proof = new Enumeration(awkward, y).Problem.Prove(7, maxNodes: 5000).Last();
        Assert.True(proof.IsOptimal);
        Near.Equal(new Enumeration(plain, y).Problem.Prove(7).Last().Incumbent.Value, proof.Incumbent.Value);
    }

    [Fact]
    public void Exact_dependence_is_no_obstacle_however_the_quadratic_is_written()
    {
        var a = Build.Random(9, 4, 1).Map(v => Math.Round(8 * v));
        var x = a.InsertColumn(0, a.Column(1) + a.Column(2));
        var y = (5 * Vector<double>.Build.Random(9, 2)).PointwiseRound();
        var small = new Enumeration(x, y);
        Objective[] forms =
        [
            Objective.WeightedSum([0.25, 0.75], small.Problem.F, small.Problem.F),
            Objective.Quadratic(x.TransposeThisAndMultiply(x), x.TransposeThisAndMultiply(y).ToArray(), y * y),
            Objective.Of(5, v => Term.Sum(9, i => Term.Square(v.Dot([.. x.Row(i)]) - y[i]) / 3 * 3)),
        ];
        Assert.All(forms, f =>
        {
            var proof = new SparseProblem(f).Prove(3).Last();
            Assert.True(proof.IsOptimal);
            Near.Equal(small.Best()[3], proof.Incumbent.Value);
        });
        var hidden = Objective.Of((u, v) => Term.Square(u + v - 1) + Term.Square(1e-20 * v - 1));
        Assert.False(new SparseProblem(hidden).Prove(2).Last().IsOptimal);
    }

    [Fact]
    public void Data_that_doubles_cannot_hold_get_no_proof()
    {
        var a = Build.Random(14, 6, 1);
        var y = Vector<double>.Build.Random(14, 2);
        var overflowing = new Enumeration(1e80 * a, 1e80 * y).Problem;
        var drowned = new Regression(a, (1e13 + 0.01 * y).ToArray());
        Assert.Equal(ProofObstacle.Rounding, overflowing.Prove(3).Last().Obstacle);
        Assert.Equal(ProofObstacle.Rounding, drowned.Prove(3).Last().Obstacle);
    }

    // Wide or tall data with some of: a near twin that hides the response, a near sum, a repeated column, a huge
    // residual that nothing can fit, a dominant column, and scales over 24 orders of magnitude.
    private static Enumeration Attack(Draw draw)
    {
        var random = draw.Random(0);
        var columns = 4 + draw.Dimension % 4;
        var a = Build.Random(random.Next(3, 12), columns, draw.Seed);
        var y = Vector<double>.Build.Random(a.RowCount, draw.Seed + 1);
        Maybe(() => a.SetColumn(1, a.Column(0) + Tiny() * y));
        Maybe(() => a.SetColumn(2, a.Column(0) + a.Column(3) + Tiny() * Vector<double>.Build.Random(a.RowCount, 1)));
        Maybe(() => a.SetColumn(columns - 1, a.Column(0)));
        Maybe(() => y = a.Column(3) / Tiny() + y);
        Maybe(() =>
        {
            a.ClearRow(0);
            y[0] = 1 / Tiny();
        });
        Maybe(() => a *= Build.DenseDiagonal(columns, columns, _ => Math.Pow(10, random.Next(-12, 13))));
        return new(a, y);

        double Tiny() => Math.Pow(10, -1 - 13 * random.NextDouble());

        void Maybe(Action attack)
        {
            if (random.Next(3) == 0)
            {
                attack();
            }
        }
    }

    private static void HoldsAgainst(ExactEnumeration exact, SparseProblem problem, Draw draw)
    {
        var origin = Vec.Zero(problem.F.Dimension);
        for (var size = 1; size <= origin.Count; size++)
        {
            var best = exact.Best(size);
            var least = best.ToDouble();
            foreach (var proof in draw.Seed % 2 == 0 ? problem.Prove(size) : problem.ProveFrom(origin, size))
            {
                if (proof.IsOptimal)
                {
                    var excess = (exact.On(proof.Incumbent.X) - best).ToDouble();
                    var tie = 1e-8 * Math.Min(Math.Abs(least), (exact.On(origin) - best).ToDouble());
                    var exactFit = problem.F is MatrixObjective ? 1e-25 * exact.On(origin).ToDouble() : 0;
                    Assert.True(double.IsFinite(least) && excess <= tie + exactFit, $"Size {size} is {excess} off.");
                }
                else
                {
                    var isValid = proof.LowerBound <= least || proof.LowerBound <= least + 1e-15 * Math.Abs(least);
                    Assert.True(isValid, $"Size {size} has the bound {proof.LowerBound:R}, above {least:R}.");
                }
            }
        }
    }
}
