using MathNet.Numerics.Optimization;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace L0Notebooks.Plots;

/// <summary>A function of one or two variables with its ℓ0 term, as charts need it.</summary>
/// <param name="Problem">Its objectives and λ.</param>
/// <param name="Phi">What makes one number of the objectives.</param>
/// <param name="Value">The function.</param>
/// <param name="Quantity">Its name on an axis.</param>
internal sealed record Landscape(
    MultiobjectiveProblem Problem, Gerstewitz Phi, Func<Vec, double> Value, string Quantity)
{
    private const int SeedsPerSide = 24, MostSeedsInAPiece = 16, MostSteps = 5000;

    // A share of the slope one sample away, below which a point is stationary.
    private const double Flatness = 1e-6;

    // The relative spread of the values at which the simplex method ends: two roundings.
    private const double SimplexTolerance = 5e-16;

    // Its first side, as a share of a range. A round one could straddle a minimiser evenly, and so end at once.
    private const double SimplexSide = 0.0137;

    // Points that differ by less than this share of a range are drawn as one.
    private const double Resolution = 1e-3;

    public int Dimension => Problem.Dimension;

    public static Landscape Of(L0Problem problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return new(new([problem.F], problem.Lambda), Gerstewitz.Orthant([0]), problem.Value, "f + λ‖x‖₀");
    }

    public static Landscape Of(MultiobjectiveProblem problem, Gerstewitz phi)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return new(problem, phi, x => problem.At(phi, x).Value, "φ + λ‖x‖₀");
    }

    /// <summary>The values on a grid, with a row for each y.</summary>
    public double[][] Values(double[] xs, double[] ys) =>
        Array.ConvertAll(ys, y => Array.ConvertAll(xs, x => Value(Point(x, y))));

    /// <summary>
    /// The local minimisers in a window, the lowest first: on each support, the stationary points that descent
    /// reaches from the dips among some samples. One in a dip narrower than the samples' spacing is missed.
    /// </summary>
    public Vec[] Minimisers(Window window)
    {
        var xs = Sampling.Grid(window.X, SeedsPerSide);
        double[] ys = Dimension == 1 ? [0] : Sampling.Grid(window.Y, SeedsPerSide);
        (double[] Xs, double[] Ys)[] pieces = Dimension == 1 ? [(xs, ys)] : [(xs, [0]), ([0], ys), (xs, ys)];
        var found = pieces.SelectMany(piece => InPiece(piece.Xs, piece.Ys, window));
        var drawable = found.Append(Vec.Zero(Dimension)).Where(x => window.Holds(x) && double.IsFinite(Value(x)));
        Vec[] candidates = [.. drawable.OrderBy(Value)];
        return [.. candidates.Where((x, i) => !candidates.Take(i).Any(lower => Coincide(lower, x, window)))];
    }

    /// <summary>Whether two coordinates are too close to be told apart in a chart of this range.</summary>
    public static bool Coincide(double a, double b, (double From, double To) range) =>
        Math.Abs(a - b) <= Resolution * range.Width();

    private static bool Coincide(Vec a, Vec b, Window window) =>
        Enumerable.Range(0, a.Count).All(j => Coincide(a[j], b[j], window[j]));

    private IEnumerable<Vec> InPiece(double[] xs, double[] ys, Window window)
    {
        var values = Values(xs, ys);
        var dips =
            from row in Enumerable.Range(0, ys.Length)
            from column in Enumerable.Range(0, xs.Length)
            let value = values[row][column]
            let around = Neighbours(values, row, column).Where(double.IsFinite).ToArray()
            where double.IsFinite(value) && around.All(other => other >= value) && around.Any(other => other > value)
            where xs[column] != 0 || ys[row] != 0
            orderby value
            select (Seed: Point(xs[column], ys[row]), Rise: around.Max() - value);
        return dips.Take(MostSeedsInAPiece).Select(dip => Descended(dip.Seed, dip.Rise, window)).OfType<Vec>();
    }

    private static IEnumerable<double> Neighbours(double[][] values, int row, int column)
    {
        return values.Take(Around(row)).SelectMany(line => line.Take(Around(column)));

        static Range Around(int index) => Math.Max(index - 1, 0)..(index + 2);
    }

    // A run that tends to an axis has found no minimiser of its own support.
    private Vec? Descended(Vec seed, double rise, Window window)
    {
        var spacing = Math.Max(window.X.Width(), window.Y.Width()) / SeedsPerSide;
        var bottom = BySimplex(seed, window);
        var end = Problem.DescendGerstewitz(Phi, bottom ?? seed).UntilStationary(Flatness * rise / spacing, MostSteps);
        var x = end.Last.X;
        var hasSettled = end.Reason == StopReason.Stationary || (bottom is not null && Coincide(bottom, x, window));
        var keepsSupport = Support.Of(seed).Indices.All(j => !Coincide(x[j], 0, window[j]));
        return hasSettled && keepsSupport ? x : null;
    }

    // Nelder and Mead's method on the seed's support. Descent alone takes too many steps along a narrow valley.
    private Vec? BySimplex(Vec seed, Window window)
    {
        int[] free = [.. Support.Of(seed).Indices];
        var value = ObjectiveFunction.Value(point => FiniteOrWorst(Lifted(point)));
        var start = Vector.Build.Dense(free.Length, i => seed[free[i]]);
        var sides = Vector.Build.Dense(free.Length, i => SimplexSide * window[free[i]].Width());
        try
        {
            var bottom = NelderMeadSimplex.Minimum(value, start, sides, SimplexTolerance, MostSteps).MinimizingPoint;
            return bottom.ForAll(double.IsFinite) ? Lifted(bottom) : null;
        }
        catch (MaximumIterationsException)
        {
            return null;
        }

        Vec Lifted(Vector point) => [.. seed.Select((_, j) => free.Contains(j) ? point[Array.IndexOf(free, j)] : 0)];

        double FiniteOrWorst(Vec x)
        {
            var at = x.IsFinite ? Value(x) : double.NaN;
            return double.IsFinite(at) ? at : double.MaxValue;
        }
    }

    private Vec Point(double x, double y) => Dimension == 1 ? [x] : [x, y];
}
