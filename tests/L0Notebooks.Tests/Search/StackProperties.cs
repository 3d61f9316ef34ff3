using L0Notebooks.Numerics;
using L0Notebooks.Proton;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Tests.Search;

[Flags]
public enum Wrappers { None = 0, Parts = 1, Maximum = 2, WorkingSet = 4, Constraints = 8 }

/// <summary>Every stack of solvers on twenty variables, against every support that is small enough to matter.</summary>
public class StackProperties
{
    private const int Variables = 20, Rows = 30, Seeds = 6, Planted = 3;

    // How far the limit may be passed, and the ceiling's share above the best value of the planted size.
    private const double Leeway = 1e-3, Room = 0.03;

    public static TheoryData<Wrappers> Stacks => [.. Enumerable.Range(0, 16).Select(bits => (Wrappers)bits)];

    [Theory]
    [MemberData(nameof(Stacks))]
    public void The_fewest_under_a_ceiling_are_those_of_enumeration(Wrappers wrappers) =>
        Assert.All(Enumerable.Range(0, Seeds), seed =>
        {
            var drawn = new Drawn(wrappers, seed);
            var problem = drawn.Problem;
            var best = drawn.BestBySize();
            var ceiling = (1 + Room) * best[Planted];
            var optimum = problem.Minimise(new(new double[Variables])).Last();
            var solver = Solvers.For(problem, new(new(optimum.X, optimum.Value), ceiling));
            Assert.Equal(wrappers, WrappersOf(solver));
            Assert.InRange(Indices.NonZero(optimum.X).Length, 2 * problem.Tuning.PartSize, Variables);

            var found = problem.Fewest(optimum, ceiling).Last();
            var size = Array.FindIndex(best, value => value <= ceiling);
            Assert.Equal(size, problem.Size(found.X));
            Near.Equal(drawn.Value(found.X), found.Value);
            Assert.InRange(found.Value, (1 - Room) * best[size], ceiling);
            Assert.InRange(drawn.Limited.Dot(found.X), 0, drawn.Most + Leeway);
        });

    private static Wrappers WrappersOf(Solver solver) => solver switch
    {
        PartsSolver parts => Wrappers.Parts | WrappersOf(parts.Inner),
        MaximumSolver maximum => Wrappers.Maximum | WrappersOf(maximum.Inner),
        WorkingSetSolver thinned => Wrappers.WorkingSet | WrappersOf(thinned.Inner),
        ConstrainedSolver constrained => Wrappers.Constraints | WrappersOf(constrained.Inner),
        _ => Wrappers.None,
    };

    /// <summary>Overlapping columns in two scenarios. A few make most of the response, and all make a little.</summary>
    private sealed class Drawn
    {
        private readonly Wrappers wrappers;
        private readonly Matrix<double>[] scenarios;
        private readonly Vector<double> y;

        public Drawn(Wrappers wrappers, int seed)
        {
            this.wrappers = wrappers;
            var random = new Random(seed);
            var nominal = Matrix<double>.Build.Dense(Rows, Variables, (i, j) =>
                Math.Exp(-Math.Pow((i - 1.5 * j) / 2, 2)) * (0.5 + random.NextDouble()));
            var other = nominal.Map(entry => entry * (0.8 + 0.4 * random.NextDouble()));
            scenarios = Has(Wrappers.Maximum) ? [nominal, other] : [nominal];
            int[] planted = [.. Enumerable.Range(0, Planted).Select(k => 7 * k + random.Next(6))];
            var x = Vector<double>.Build.Dense(
                Variables, j => 0.1 + 0.2 * random.NextDouble() + (planted.Contains(j) ? 2 : 0));
            y = nominal * x + Vector<double>.Build.Dense(Rows, _ => 0.2 * random.NextDouble());
            Limited = nominal.SubMatrix(0, Rows / 3, 0, Variables).ColumnSums() / (Rows / 3);
            Most = Has(Wrappers.Constraints) ? 0.6 * Limited.Dot(x) : double.MaxValue;
        }

        /// <summary>The mean of the first rows, which may be limited.</summary>
        public Vec Limited { get; }

        public double Most { get; }

        public LossProblem Problem
        {
            get
            {
                var stacked = Matrix<double>.Build.SparseOfRowVectors(scenarios.SelectMany(a => a.EnumerateRows()));
                Loss[] losses = [.. scenarios.Select((_, s) => LossIn(s))];
                var limit = new MeanLimit(new(Indices.All(Rows / 3), Vec.Filled(Rows / 3, 1).Raw), Side: 1, Most);
                ConstraintTerm term = new("mean", limit, Leeway, Stiffness: 100) { IsAllowance = true };
                var pairs = Grouping.Counted(Indices.All(Variables).Select(UnitOf)) with { AreAlike = true };
                var onALine = new Places(() => [[.. Indices.All(Variables).Select(j => 1.0 * j)]]);
                return new LossProblem(stacked, losses[0], Bounds.NonNegative) with
                {
                    Loss = Has(Wrappers.Maximum) ? new SumLoss([]) : losses[0],
                    Objectives = Has(Wrappers.Maximum) ? losses : [],
                    Constraints = Has(Wrappers.Constraints) ? [term] : [],
                    Grouping = Has(Wrappers.WorkingSet) ? pairs : null,
                    Places = Has(Wrappers.Parts) ? onALine : null,
                    Tuning = new() { PartsAbove = 4, PartSize = 4, WorkingSetAbove = 4, InexactFrom = 4, Entrants = 4 },
                };
            }
        }

        public double Value(double[] x) => scenarios.Max(a => Squares(a * Vector<double>.Build.Dense(x) - y));

        /// <summary>The least value at each size up to the planted one.</summary>
        public double[] BestBySize()
        {
            var best = Vec.Filled(Planted + 1, y * y).ToArray();
            foreach (var support in Supports([], from: 0))
            {
                var size = support.DistinctBy(UnitOf).Count();
                var least = Least(support, toBeat: best[size]);
                for (var k = size; k <= Planted; k++)
                {
                    best[k] = Math.Min(best[k], least);
                }
            }

            return best;
        }

        private static double Squares(Vector<double> residual) => residual * residual;

        private bool Has(Wrappers wrapper) => wrappers.HasFlag(wrapper);

        private int UnitOf(int variable) => Has(Wrappers.WorkingSet) ? variable / 2 : variable;

        private SquaredLoss LossIn(int scenario) => new(
            [.. scenarios.SelectMany(_ => y)],
            [.. scenarios.SelectMany((_, s) => y.Select(_ => s == scenario ? 1.0 : 0))]);

        private IEnumerable<int[]> Supports(int[] taken, int from) => Enumerable.Range(from, Variables - from)
            .Select(j => (int[])[.. taken, j])
            .Where(support => support.DistinctBy(UnitOf).Count() <= Planted)
            .SelectMany(support => Supports(support, support[^1] + 1).Prepend(support));

        // By bisection on the scenarios' weights. A minimiser with a negative variable is left to a smaller support.
        private double Least(int[] support, double toBeat)
        {
            var (first, second) = (On(scenarios[0]), On(scenarios[^1]));
            var row = Vector<double>.Build.Dense(Limited.Raw.Pick(support));
            var (low, high) = (0.0, 1.0);
            while (true)
            {
                var weight = (low + high) / 2;
                var gram = (weight * Gram(first) + (1 - weight) * Gram(second)).Cholesky();
                var free = gram.Solve((weight * first + (1 - weight) * second).TransposeThisAndMultiply(y));
                var push = gram.Solve(row);
                var x = row * free > Most ? free - (row * free - Most) / (row * push) * push : free;
                var (one, other) = (Squares(first * x - y), Squares(second * x - y));
                var bound = weight * one + (1 - weight) * other;
                if (bound >= toBeat || one == other || high - low < 1e-9)
                {
                    return x.Minimum() >= 0 ? bound : double.PositiveInfinity;
                }

                (low, high) = one > other ? (weight, high) : (low, weight);
            }

            Matrix<double> On(Matrix<double> a) => Matrix<double>.Build.DenseOfColumnVectors(support.Select(a.Column));

            static Matrix<double> Gram(Matrix<double> a) => a.TransposeThisAndMultiply(a);
        }
    }
}
