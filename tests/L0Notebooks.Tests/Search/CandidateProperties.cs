using L0Notebooks.Tests.Descent;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Tests.Search;

/// <summary>Problems with more variables than a model has places, so that candidates must be chosen.</summary>
public class CandidateProperties
{
    [Drawn(MaxTest = 12)]
    public void The_best_single_and_pair_among_hundreds_of_coherent_columns_match_brute_force(Draw draw)
    {
        var a = Coherent(draw, rows: 60, columns: 3 * new Tuning().Candidates);
        var y = Planted(draw, a, 3) + 0.5 * Vector<double>.Build.Random(60, draw.Seed + 1);
        var gram = a.TransposeThisAndMultiply(a);
        var b = a.TransposeThisAndMultiply(y);
        var all = Enumerable.Range(0, a.ColumnCount);
        var single = all.Max(i => b[i] * b[i] / gram[i, i]);
        var pair = all.Skip(1).Max(i => all.Take(i).Max(j => Gain(i, j)));
        var path = new Enumeration(a, y).Problem.BestSubsets(6).Take(2);
        Near.Equal([y * y - single, y * y - pair], path.Select(state => state.Value));

        double Gain(int i, int j) =>
            (b[i] * b[i] * gram[j, j] - 2 * b[i] * b[j] * gram[i, j] + b[j] * b[j] * gram[i, i])
            / (gram[i, i] * gram[j, j] - gram[i, j] * gram[i, j]);
    }

    [Drawn(MaxTest = 12)]
    public void No_exchange_with_any_of_hundreds_of_columns_improves_the_answer(Draw draw)
    {
        const int Size = 6;
        var a = Coherent(draw, rows: 80, columns: 3 * new Tuning().Candidates);
        var y = Planted(draw, a, Size) + Vector<double>.Build.Random(80, draw.Seed + 1);
        var state = new Enumeration(a, y).Problem.Search(Size).Last();
        var support = Support.Of(state.X).Indices;
        Assert.Equal(Size, support.Count);
        Assert.All(support, leaving => Near.Equal(state.Value, BestWithOneMore(support.Where(j => j != leaving))));

        double BestWithOneMore(IEnumerable<int> kept)
        {
            var q = Matrix<double>.Build.DenseOfColumnVectors(kept.Select(j => a.Column(j))).QR().Q;
            var residual = y - q * q.TransposeThisAndMultiply(y);
            var others = (a - q * q.TransposeThisAndMultiply(a)).EnumerateColumns().Where(rest => rest * rest > 1e-9);
            return residual * residual - others.Max(rest => Math.Pow(rest * residual, 2) / (rest * rest));
        }
    }

    // With orthogonal columns each variable has a gain of its own, and the best subsets are those of the largest.
    [Drawn(MaxTest = 8)]
    public void Large_supports_within_bounds_match_the_closed_form(Draw draw)
    {
        var y = (draw with { Dimension = 1000 }).Dense(0);
        var identity = Matrix<double>.Build.SparseIdentity(y.Count);
        var problem = new SparseProblem(Objective.LeastSquares(identity, y)) { Bounds = new(0, 2), Effort = 0.1 };
        var gains = y.Select(v => v * v - Math.Pow(v - Math.Clamp(v, 0, 2), 2)).OrderDescending();
        var size = 60 + 5 * draw.Dimension;
        Near.Equal(y.Dot(y) - gains.Take(size).Sum(), problem.Search(size).Last().Value);
    }

    [Drawn(MaxTest = 6)]
    public void A_planted_support_is_found_where_most_of_the_matrix_is_skipped(Draw draw)
    {
        var a = Coherent(draw, rows: 120, columns: new Tuning().WideAbove + 500);
        var y = Planted(draw, a, 7);
        var state = new Enumeration(a, y).Problem.BestSubsets(10).Last();
        Assert.Equal(7, state.Size);
        Near.Equal(0, state.Value, 1e-20, y * y);
    }

    [Drawn(MaxTest = 8)]
    public void Planted_groups_are_found_among_more_than_a_model_holds(Draw draw)
    {
        var a = Coherent(draw, rows: 80, columns: 1200);
        var y = Planted(draw, a, 3);
        var problem = new Enumeration(a, y).Problem with { Groups = [.. Enumerable.Range(0, 1200).Select(j => j / 3)] };
        Near.Equal(0, problem.Search(3).Last().Value, 1e-18, y * y);
    }

    // Each column is correlated with the one before it, by up to 0.92.
    private static Matrix<double> Coherent(Draw draw, int rows, int columns)
    {
        var a = Matrix<double>.Build.Random(rows, columns, draw.Seed);
        var rho = 0.23 * draw.ConditionDigits;
        for (var j = 1; j < columns; j++)
        {
            a.SetColumn(j, rho * a.Column(j - 1) + Math.Sqrt(1 - rho * rho) * a.Column(j));
        }

        return a;
    }

    private static Vector<double> Planted(Draw draw, Matrix<double> a, int size) => Enumerable.Range(0, size)
        .Select(k => (k % 2 == 0 ? 1 + k % 3 : -2) * a.Column((draw.Seed + k * (a.ColumnCount / size)) % a.ColumnCount))
        .Aggregate((sum, column) => sum + column);
}
