using L0Notebooks.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks;

/// <summary>Looks for evidence that an objective is not convex: a tangent that lies above the function.</summary>
internal static class ConvexityProbe
{
    // A Hessian is decomposed on at most so many coordinates.
    private const int MostCoordinates = 200;

    private const int RandomDirections = 4;

    // An eigenvalue of a Hessian with a unit diagonal is rounding above this.
    private const double LeastEigenvalue = -1e-12;

    // A shortfall below this share of the terms that it is the difference of may be rounding.
    private const double RelativeRounding = 1e-9;

    // The distances probed, as shares of the size of the point. The first is also the step of the differences.
    private static readonly double[] Reaches = [1e-4, 1e-2, 0.1, 0.5, 2];

    /// <summary>The least that is known of some objectives, after probes around a point.</summary>
    /// <param name="objectives">The objectives.</param>
    /// <param name="x">The point.</param>
    /// <param name="confine">Takes a point to the nearest at which the objectives may be asked.</param>
    public static Convexity Around(IEnumerable<Objective> objectives, Vec x, Func<Vec, Vec>? confine = null)
    {
        Objective[] open = [.. objectives.Where(f => !f.IsKnownConvex)];
        if (open.Length == 0)
        {
            return Convexity.Known;
        }

        var isDisproved = open.Any(f => CurvesDown(f.SplitConstant().Varying, x, confine ?? (point => point)));
        return isDisproved ? Convexity.Disproved : Convexity.NotDisproved;
    }

    /// <summary>For a quadratic that is small enough to decompose, whether it has no negative eigenvalue.</summary>
    public static bool? IsSemidefinite(Objective f)
    {
        if (!f.IsQuadratic || f.Dimension > MostCoordinates || f.HessianAt(Vec.Zero(f.Dimension)) is not { } column)
        {
            return null;
        }

        var hessian = Matrix<double>.Build.DenseOfColumnArrays(Indices.All(f.Dimension).Select(column));
        return hessian.ForAll(double.IsFinite) ? Flattest(hessian).Eigenvalue >= LeastEigenvalue * f.Dimension : null;
    }

    private static bool CurvesDown(Objective f, Vec x, Func<Vec, Vec> confine)
    {
        if (IsSemidefinite(f) is { } isConvex)
        {
            return !isConvex;
        }

        var here = f.EvaluateAt(x);
        var size = x.Max(Math.Abs) is > 0 and var largest ? largest : 1;
        Vec[] directions = [x, size * LeastCurved(f, x, here, size, confine), .. Arbitrary(x.Count, size)];
        return Reaches.SelectMany(reach => new[] { reach, -reach }).Any(ShowsDent);

        // The largest terms at one distance say how much of a difference can be rounding in all of them.
        bool ShowsDent(double reach)
        {
            var chords = directions
                .Select(direction => Chord.Between(f, x, here, confine(x + reach * direction)))
                .Where(chord => double.IsFinite(chord.Terms))
                .ToArray();
            var rounding = RelativeRounding * chords.Select(chord => chord.Terms).DefaultIfEmpty().Max();
            return chords.Any(chord => chord.AboveTangent < -rounding && chord.SlopeGained < -rounding);
        }
    }

    private static IEnumerable<Vec> Arbitrary(int dimension, double size)
    {
        var random = new Random(0);
        for (var drawn = 0; drawn < RandomDirections; drawn++)
        {
            var direction = new double[dimension];
            for (var j = 0; j < dimension; j++)
            {
                direction[j] = size * (2 * random.NextDouble() - 1);
            }

            yield return Vec.Own(direction);
        }
    }

    // The direction of least curvature, among the largest coordinates.
    private static Vec LeastCurved(Objective f, Vec x, Evaluation here, double size, Func<Vec, Vec> confine)
    {
        var taken = Indices.Best([.. x.Select(Math.Abs)], MostCoordinates);
        var hessian = Matrix<double>.Build.DenseOfColumnArrays(taken.Select(Column));
        var flattest = Flattest(hessian.Map(entry => double.IsFinite(entry) ? entry : 0)).Direction;
        var direction = new double[x.Count];
        foreach (var (i, j) in taken.Index())
        {
            direction[j] = flattest[i] / flattest.AbsoluteMaximum();
        }

        return Vec.Own(direction);

        double[] Column(int j)
        {
            var moved = confine([.. x.Select((value, i) => i == j ? value + Reaches[0] * size : value)]);
            return (1 / (moved[j] - x[j]) * (f.EvaluateAt(moved).Gradient - here.Gradient)).Raw.Pick(taken);
        }
    }

    // Scaling to a unit diagonal keeps a large curvature from hiding a small negative one.
    private static (double Eigenvalue, Vector<double> Direction) Flattest(Matrix<double> hessian)
    {
        var units = hessian.Diagonal().Map(entry => entry == 0 ? 1 : 1 / Math.Sqrt(Math.Abs(entry)), Zeros.Include);
        var scaled = hessian.MapIndexed((i, j, entry) => (entry + hessian[j, i]) / 2 * units[i] * units[j]);
        var spectrum = scaled.Evd(Symmetricity.Symmetric);
        return (spectrum.EigenValues[0].Real, spectrum.EigenVectors.Column(0).PointwiseMultiply(units));
    }

    /// <summary>Two measures of a step that convexity keeps from being negative, and the size of their terms.</summary>
    private readonly record struct Chord(double AboveTangent, double SlopeGained, double Terms)
    {
        public static Chord Between(Objective f, Vec from, Evaluation here, Vec to)
        {
            var there = f.EvaluateAt(to);
            var step = to - from;
            var slopes = step.Select((move, j) => (Math.Abs(here.Gradient[j]) + Math.Abs(there.Gradient[j])) * move);
            return new(
                there.Value - here.Value - here.Gradient.Dot(step),
                (there.Gradient - here.Gradient).Dot(step),
                Math.Abs(here.Value) + Math.Abs(there.Value) + slopes.Sum(Math.Abs));
        }
    }
}
