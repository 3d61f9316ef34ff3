using FsCheck;
using FsCheck.Fluent;
using FsCheck.Xunit;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Tests.Descent;

/// <summary>
/// The recipe for a generated problem. It shrinks toward one well-conditioned variable with no zeros.
/// </summary>
public sealed record Draw(int Seed, int Dimension, int ConditionDigits, int ZeroTenths)
{
    public static Arbitrary<Draw> Arbitrary() => Arb.From(
        from seed in Gen.Choose(0, 1_000_000)
        from dimension in Gen.Choose(1, 19)
        from digits in Gen.Choose(0, 4)
        from zeros in Gen.Choose(0, 7)
        select new Draw(seed, dimension, digits, zeros),
        draw => new[]
        {
            draw with { Dimension = Math.Max(1, draw.Dimension - 1) },
            draw with { ConditionDigits = Math.Max(0, draw.ConditionDigits - 1) },
            draw with { ZeroTenths = Math.Max(0, draw.ZeroTenths - 1) },
            draw with { Seed = draw.Seed / 2 },
        }.Where(smaller => smaller != draw));

    /// <summary>A point with no zeros. Each salt gives another.</summary>
    internal Vec Dense(int salt)
    {
        var random = Random(salt);
        var point = new double[Dimension];
        for (var i = 0; i < Dimension; i++)
        {
            var size = 0.1 + 3 * random.NextDouble();
            var sign = 2 * random.Next(2) - 1;
            point[i] = size * sign;
        }

        return point;
    }

    internal Vec Sparse(int salt)
    {
        var random = Random(salt + 500);
        return [.. Dense(salt).Select(v => random.Next(10) < ZeroTenths ? 0 : v)];
    }

    internal Random Random(int salt) => new(Seed * 1009 + salt);

    internal Bowl Bowl(int salt)
    {
        var q = Matrix<double>.Build.Random(Dimension, Dimension, Seed * 1009 + salt).QR().Q;
        double Eigenvalue(int i) => (1 + salt) * Math.Pow(10, -ConditionDigits * i / Math.Max(1.0, Dimension - 1));
        var spectrum = Matrix<double>.Build.DenseDiagonal(Dimension, Dimension, Eigenvalue);
        return new(q * spectrum * q.Transpose(), Vector<double>.Build.DenseOfEnumerable(Dense(salt + 100)));
    }
}

/// <summary>f(x) = xᵀHx − 2bᵀx, with closed forms that owe nothing to the library.</summary>
internal sealed record Bowl(Matrix<double> H, Vector<double> B)
{
    public double L => 2 * H.L2Norm();

    public Objective F => Objective.Of(B.Count, Value, x => (2 * (H * Column(x) - B)).ToArray(), L);

    public double Value(Vec x) => Column(x) * (H * Column(x) - 2 * B);

    public Bowl Mix(Bowl other, double share) =>
        new(share * H + (1 - share) * other.H, share * B + (1 - share) * other.B);

    /// <summary>
    /// The least maxᵢ (fᵢ − rᵢ) over the coordinates in which the point is not 0. It is the greatest of the weighted
    /// sums' minima, which is found by moving weight between the highest objective and the lowest that has weight.
    /// </summary>
    public static double Minimax(Bowl[] bowls, Vec reference, Vec point)
    {
        var weights = Vec.Filled(bowls.Length, 1.0 / bowls.Length);
        for (var round = 0; round < 2000; round++)
        {
            var excess = Excess(weights);
            var all = Enumerable.Range(0, bowls.Length);
            var highest = all.MaxBy(i => excess[i]);
            var lowest = all.Where(i => weights[i] > 0).MinBy(i => excess[i]);
            if (excess.Max() - weights.Dot(excess) <= 1e-10 * (1 + Math.Abs(excess.Max())))
            {
                break;
            }

            Vec shift = [.. all.Select(i => i == highest ? weights[lowest] : i == lowest ? -weights[lowest] : 0)];
            weights += Balanced(share => Excess(weights + share * shift).Dot(shift)) * shift;
        }

        return weights.Dot(Excess(weights));

        Vec Excess(Vec w)
        {
            var x = Mix(bowls, w).MinimiserOn(point);
            return [.. bowls.Zip(reference, (bowl, r) => bowl.Value(x) - r)];
        }

        static double Balanced(Func<double, double> slope) =>
            slope(1) >= 0 ? 1 : MathNet.Numerics.RootFinding.Brent.FindRoot(slope, 0, 1, 1e-15, 500);
    }

    public static Bowl Mix(Bowl[] bowls, Vec weights) => new(
        bowls.Zip(weights, (bowl, w) => w * bowl.H).Aggregate((a, b) => a + b),
        bowls.Zip(weights, (bowl, w) => w * bowl.B).Aggregate((a, b) => a + b));

    /// <summary>The minimiser over the coordinates in which the point is not 0.</summary>
    public Vec MinimiserOn(Vec point)
    {
        var identity = Matrix<double>.Build.DenseIdentity(B.Count);
        var h = identity.MapIndexed((i, j, unit) => point[i] != 0 && point[j] != 0 ? H[i, j] : unit, Zeros.Include);
        var b = B.MapIndexed((i, value) => point[i] != 0 ? value : 0, Zeros.Include);
        return h.Solve(b).ToArray();
    }

    private static Vector<double> Column(Vec x) => Vector<double>.Build.DenseOfEnumerable(x);
}

/// <summary>A seeded property over <see cref="Draw"/>.</summary>
internal sealed class DrawnAttribute : PropertyAttribute
{
    public DrawnAttribute()
    {
        Arbitrary = [typeof(Draw)];
        Replay = "(2718,31415)";
        MaxTest = 60;
        QuietOnSuccess = true;
    }
}
