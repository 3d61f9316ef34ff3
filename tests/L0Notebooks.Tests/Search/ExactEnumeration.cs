using System.Numerics;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace L0Notebooks.Tests.Search;

/// <summary>A fraction with a positive denominator, or −∞ as −1/0.</summary>
internal readonly record struct Fraction(BigInteger Top, BigInteger Bottom)
{
    public static Fraction operator -(Fraction a, Fraction b) =>
        new(a.Top * b.Bottom - b.Top * a.Bottom, a.Bottom * b.Bottom);

    public bool IsBelow(Fraction other) => Top * other.Bottom < other.Top * Bottom;

    public double ToDouble()
    {
        var shift = (int)(Bottom.GetBitLength() - Top.GetBitLength()) + 80;
        return Bottom.IsZero ? double.NegativeInfinity : Math.ScaleB((double)((Top << shift) / Bottom), -shift);
    }
}

/// <summary>The minimum of a quadratic on every support with no rounding, by Bareiss's elimination.</summary>
internal sealed class ExactEnumeration
{
    // Every number in a test is a whole multiple of 2 to the minus this.
    private const int Bits = 200;

    private readonly Dictionary<int, Fraction> minima = [];
    private readonly BigInteger unit;
    private readonly int last;

    // The quadratic is xᵀHx − 2bᵀx + c, given as the matrix [H b; bᵀ c] times the unit.
    private ExactEnumeration(BigInteger[][] bordered, BigInteger unit)
    {
        this.unit = unit;
        last = bordered.Length - 1;
        Visit(bordered, previous: 1, support: 0, next: 0);
    }

    public static ExactEnumeration OfLeastSquares(Matrix a, IEnumerable<double> y)
    {
        BigInteger[][] columns = [.. a.EnumerateColumns().Append(y).Select(column => column.Select(Whole).ToArray())];
        return new([.. columns.Select(u => columns.Select(v => Dot(u, v)).ToArray())], BigInteger.One << (2 * Bits));

        static BigInteger Dot(BigInteger[] u, BigInteger[] v) => u.Zip(v, (p, q) => p * q).Aggregate(BigInteger.Add);
    }

    public static ExactEnumeration OfQuadratic(Matrix h, Vec b, double c)
    {
        var rows = h.EnumerateRows().Select((row, i) => row.Append(b[i])).Append(b.Append(c));
        return new([.. rows.Select(row => row.Select(Whole).ToArray())], BigInteger.One << Bits);
    }

    /// <summary>The minimum over the variables that a point uses.</summary>
    public Fraction On(Vec x) => minima[x.Select((value, j) => value != 0 ? 1 << j : 0).Sum()];

    public Fraction Best(int size) => minima
        .Where(entry => int.PopCount(entry.Key) <= size)
        .Select(entry => entry.Value)
        .Aggregate((best, value) => value.IsBelow(best) ? value : best);

    private static BigInteger Whole(double value)
    {
        var scaled = Math.ScaleB(value, Bits);
        Assert.Equal(Math.Floor(scaled), scaled);
        return new(scaled);
    }

    // A null matrix stands for a support on which there is no minimum.
    private void Visit(BigInteger[][]? m, BigInteger previous, int support, int next)
    {
        minima[support] = m is null ? new(-1, 0) : new(m[last][last], previous * unit);
        for (var k = next; k < last; k++)
        {
            var pivot = m?[k][k] ?? -1;
            if (pivot > 0)
            {
                var row = m![k];
                var pivoted = m.Select(r => r.Select((v, j) => (v * pivot - r[k] * row[j]) / previous).ToArray());
                Visit([.. pivoted], pivot, support | (1 << k), k + 1);
            }
            else
            {
                var addsNothing = m?[k].All(entry => entry.IsZero) == true;
                Visit(addsNothing ? m : null, previous, support | (1 << k), k + 1);
            }
        }
    }
}
