using System.Numerics;

namespace L0Notebooks.Numerics;

/// <summary>
/// A number modulo a large prime. Every double is a fraction, so this arithmetic can tell with no rounding whether a
/// result is zero. It errs only if the prime happens to divide that result, a chance of about 10⁻¹⁸.
/// </summary>
internal readonly record struct Residue(ulong Value)
{
    private const ulong Prime = (1UL << 63) - 25;
    private const int MantissaBits = 52, Exponents = 2047, Bias = 1075;

    // 2 to the power of each exponent that a double can have.
    private static readonly Residue[] PowersOfTwo = [.. Enumerable.Range(0, Exponents).Select(PowerOfTwo)];

    public bool IsZero => Value == 0;

    public static Residue operator +(Residue a, Residue b) => new((a.Value + b.Value) % Prime);

    public static Residue operator -(Residue a, Residue b) => new((a.Value + Prime - b.Value) % Prime);

    public static Residue operator *(Residue a, Residue b) => new((ulong)(Math.BigMul(a.Value, b.Value) % Prime));

    // By Fermat's little theorem.
    public static Residue operator /(Residue a, Residue b) => a * new Residue(Power(b.Value, Prime - 2));

    public static Residue Of(double value)
    {
        var bits = BitConverter.DoubleToUInt64Bits(Math.Abs(value));
        var exponent = (int)(bits >> MantissaBits);
        var fraction = bits & ((1UL << MantissaBits) - 1);
        var mantissa = exponent == 0 ? fraction : fraction | (1UL << MantissaBits);
        var magnitude = new Residue(mantissa) * PowersOfTwo[Math.Max(exponent, 1)];
        return value < 0 ? default(Residue) - magnitude : magnitude;
    }

    /// <summary>A matrix's column. A dense one's shift is taken off here, where that adds no rounding.</summary>
    public static Residue[] Column(LinearMap map, int j)
    {
        if (map is InterceptMap intercept && j < intercept.Inner.Columns)
        {
            return Column(intercept.Inner, j);
        }

        if (map is DenseMap dense)
        {
            var shift = Of(dense.Shifts[j]);
            return Array.ConvertAll(dense.Column(j).ToArray(), entry => Of(entry) - shift);
        }

        var unit = new double[map.Columns];
        unit[j] = 1;
        return Array.ConvertAll(map.Multiply(unit), Of);
    }

    /// <summary>Whether some columns are linearly dependent, by elimination.</summary>
    public static bool AreDependent(IEnumerable<Residue[]> columns, CancellationToken stop)
    {
        var reduced = new List<(Residue[] Column, int PivotRow)>();
        foreach (var column in columns)
        {
            stop.ThrowIfCancellationRequested();
            var rest = reduced.Aggregate(column, (own, earlier) => Eliminate(own, earlier.Column, earlier.PivotRow));
            var pivotRow = Array.FindIndex(rest, entry => !entry.IsZero);
            if (pivotRow < 0)
            {
                return true;
            }

            reduced.Add((rest, pivotRow));
        }

        return false;
    }

    private static Residue[] Eliminate(Residue[] column, Residue[] earlier, int row) => column[row].IsZero
        ? column
        : [.. column.Zip(earlier, (own, other) => own * earlier[row] - other * column[row])];

    private static Residue PowerOfTwo(int exponent) => new(Power(2, Prime - 1 - Bias + (ulong)exponent));

    private static ulong Power(ulong value, ulong exponent) => (ulong)BigInteger.ModPow(value, exponent, Prime);
}
