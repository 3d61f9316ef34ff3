using L0Notebooks.Tests.Descent;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Tests.Search;

public class ScaleProperties
{
    public static TheoryData<string> Unbounded => [.. Bottomless.Keys];

    private static Dictionary<string, Objective> Bottomless => new()
    {
        ["linear"] = Objective.Of((x, y) => x + Term.Square(y - 1)),
        ["valley"] = Objective.Of((x, y) => Term.Square(x - y) - x - y),
        ["supplied"] = Objective.Of(2, x => 1e-9 * x[0] + Math.Cosh(x[1]), x => [1e-9, Math.Sinh(x[1])]),
        ["logarithm"] = Objective.Of(
            2, x => 5 + x[1] * x[1] - Math.Log(1 + x[0]), x => [-1 / (1 + x[0]), 2 * x[1]]),
        ["concave"] = Objective.Of((x, y) => y * y - x * x - x),
        ["exponential"] = Objective.Of((x, y) => y * y - Term.Exp(x)),
    };

    // Σ cosh is separable, so the best support is that of the largest centres. Over 200 variables, scales also decide
    // which become candidates.
    [Drawn(MaxTest = 30)]
    public void Units_and_a_constant_do_not_change_the_support_of_a_supplied_function(Draw draw)
    {
        var centre = (draw.Seed % 10 == 0 ? draw with { Dimension = 230 } : draw).Dense(0);
        var units = Units(draw, centre.Count);
        var factor = Units(draw, 1)[0];
        var constant = draw.ZeroTenths % 2 * 1e9;
        var f = Objective.Of(
            centre.Count,
            x => factor * (constant + Offsets(x).Sum(Math.Cosh)),
            x => [.. Offsets(x).Zip(units, (offset, unit) => factor * Math.Sinh(offset) / unit)]);
        var size = Math.Min(3, centre.Count);
        var largest = Enumerable.Range(0, centre.Count).OrderByDescending(j => Math.Abs(centre[j])).Take(size);
        Assert.Equal(largest.Order(), Support.Of(new SparseProblem(f).Search(size).Last().X).Indices);

        IEnumerable<double> Offsets(Vec x) => x.Select((value, j) => value / units[j] - centre[j]);
    }

    [Drawn]
    public void Units_and_a_constant_do_not_change_the_support_of_a_quadratic_however_it_is_written(Draw draw)
    {
        var small = Enumeration.Of(draw, 8);
        var count = small.A.ColumnCount;
        var root = Units(draw, 1)[0];
        var a = root * small.A * Matrix<double>.Build.DenseOfDiagonalArray(Units(draw, count));
        var y = root * small.Y;
        var huge = 1e30 * root * root;
        var squares = Objective.LeastSquares(a, y.ToArray());
        Objective[] forms =
        [
            squares,
            Objective.LeastSquares(a.InsertRow(0, 0 * a.Row(0)), [1e5 * root, .. y]),
            Objective.Quadratic(a.TransposeThisAndMultiply(a), a.TransposeThisAndMultiply(y).ToArray(), huge),
            Objective.Of(count, x => 2 * (Term.Sum(y.Count, i => Term.Square(x.Dot([.. a.Row(i)]) - y[i])) - huge)),
            Objective.WeightedSum([3, 1], squares, Objective.Of(count, _ => huge)),
            Objective.Of(count, x => squares.Value(x) + 1e9 * root * root, x => squares.Evaluate(x).Gradient),
        ];
        var size = (count + 1) / 2;
        var least = root * root * small.Best()[size];
        Assert.All(forms, f => Near.Equal(least, squares.Value(new SparseProblem(f).Search(size).Last().X), 1e-5));
    }

    [Fact]
    public void A_variable_that_helps_only_beside_another_gets_its_scale_too()
    {
        var f = Objective.Of((x, y) => Term.Cosh(1e-9 * x - 2) + Term.Cosh(1e-9 * x - 1e12 * y));
        Near.Equal([2, 2], new SparseProblem(f).Search(2).Last().X.Zip([1e-9, 1e12], (x, unit) => x * unit), 1e-6);
    }

    [Theory]
    [MemberData(nameof(Unbounded))]
    public void An_objective_with_no_lower_bound_is_a_stop_reason(string name)
    {
        var problem = new SparseProblem(Bottomless[name]);
        SearchState[] ends =
        [
            problem.Search(2).Last(),
            problem.SearchPenalised(0.01).Last(),
            problem.SearchSteps(2).Last(),
            problem.BestSubsets(2).Last(),
            problem.Shrink().Last(),
            problem.ReweightedL1().Last(),
        ];
        Assert.All(ends, end => Assert.Equal(StopReason.Diverged, end.Reason));
        Assert.All(ends, end => Assert.InRange(end.Value, -10, 10));
    }

    [Fact]
    public void A_size_or_a_box_that_bounds_the_objective_is_solved()
    {
        var valley = new SparseProblem(Bottomless["valley"]);
        Assert.Equal([null, StopReason.Diverged], valley.BestSubsets(2).Select(state => state.Reason));
        Near.Equal(-0.25, valley.Search(1).Last().Value);
        Near.Equal(-2000, (valley with { Bounds = new(-1000, 1000) }).Search(2).Last().Value);
        var far = new SparseProblem(Bottomless["linear"]) { Bounds = new(-1e20, 1e20) };
        Assert.True(far.SearchSteps(1).Last() is { Value: -1e20, Reason: StopReason.Stationary });
    }

    [Fact]
    public void A_distant_or_flat_minimum_is_no_cause_for_alarm()
    {
        var distant = new SparseProblem(Objective.Of(x => 1e-14 * x - Term.Log(1 + x))).SearchSteps(1).Last();
        var flat = Objective.Of((x, y) => Term.Log(Term.Cosh(x - 10)) + Term.Log(Term.Cosh(y - 3)));
        Near.Equal(1 - Math.Log(1e14), distant.Value, 1e-8);
        Assert.Equal(StopReason.Stationary, distant.Reason);
        Assert.True(new SparseProblem(flat).SearchSteps(2).Last() is { Value: < 1e-12, Reason: StopReason.Stationary });
    }

    [Fact]
    public void A_refit_that_cannot_finish_says_so()
    {
        var wrongSign = Objective.Of(1, x => Math.Pow(x[0] - 1, 2), x => [2 * (x[0] + 1)]);
        Assert.Equal(StopReason.WrongGradient, new SparseProblem(wrongSign).Search(1, start: [0.5]).Last().Reason);

        // From far out, Newton's method comes down an exponential by one unit a step.
        var steep = new SparseProblem(Objective.Of(x => Term.Cosh(x))) { AlwaysIn = [0] };
        var search = SearchProblem.Of(steep);
        var scratch = new Scratch();
        var iterates = Newton.Refits(search, search.At([700], scratch), NewtonGoal.ForAnAnswer, scratch);
        Assert.Equal(StopReason.StepLimit, iterates.Last().Reason);
        Assert.True(steep.SearchSteps(0, start: [700]).Last() is { Value: < 1 + 1e-9, Reason: StopReason.Stationary });
    }

    private static double[] Units(Draw draw, int count)
    {
        var random = draw.Random(count);
        return [.. Enumerable.Range(0, count).Select(_ => Math.Pow(10, 24 * random.NextDouble() - 12))];
    }
}
