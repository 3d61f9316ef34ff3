using System.Numerics;

namespace L0Notebooks.Numerics;

/// <summary>
/// Linear dependence among a matrix's columns with no rounding. Every double is a fraction, so elimination can be done
/// modulo a large prime. That errs only if the prime divides a minor, a chance of about 10⁻¹⁸.
/// </summary>
internal static class ExactRank
{
    private const ulong Prime = (1UL << 63) - 25;
    private const int MantissaBits = 52, Exponents = 2047;

    private static readonly ulong[] PowersOfTwo =
        [.. Enumerable.Range(0, Exponents).Select(exponent => (ulong)BigInteger.ModPow(2, exponent, Prime))];

    /// <summary>Whether some columns, on some rows, are linearly dependent.</summary>
    public static bool AreDependent(LinearMap map, int[] columns, int[] rows, CancellationToken stop)
    {
        var reduced = new List<(ulong[] Column, int PivotRow)>();
        foreach (var j in columns)
        {
            stop.ThrowIfCancellationRequested();
            var column = Residues(map, j, rows);
            foreach (var (earlier, row) in reduced)
            {
                column = Eliminate(column, earlier, row);
            }

            var pivotRow = Array.FindIndex(column, entry => entry != 0);
            if (pivotRow < 0)
            {
                return true;
            }

            reduced.Add((column, pivotRow));
        }

        return false;
    }

    private static ulong[] Eliminate(ulong[] column, ulong[] earlier, int row) => column[row] == 0
        ? column
        : [.. column.Zip(earlier, (own, other) => Minus(Times(own, earlier[row]), Times(other, column[row])))];

    // A dense column's shift is taken off here, where that adds no rounding.
    private static ulong[] Residues(LinearMap map, int j, int[] rows)
    {
        if (map is InterceptMap intercept && j < intercept.Inner.Columns)
        {
            return Residues(intercept.Inner, j, rows);
        }

        if (map is DenseMap dense)
        {
            var shift = Residue(dense.Shifts[j]);
            return Array.ConvertAll(rows, i => Minus(Residue(dense.Column(j)[i]), shift));
        }

        var unit = new double[map.Columns];
        unit[j] = 1;
        return Array.ConvertAll(map.Multiply(unit).Pick(rows), Residue);
    }

    // The number times 2¹⁰⁷⁵, which is an integer.
    private static ulong Residue(double value)
    {
        var bits = BitConverter.DoubleToUInt64Bits(Math.Abs(value));
        var exponent = (int)(bits >> MantissaBits);
        var fraction = bits & ((1UL << MantissaBits) - 1);
        var mantissa = exponent == 0 ? fraction : fraction | (1UL << MantissaBits);
        var magnitude = Times(mantissa, PowersOfTwo[Math.Max(exponent, 1)]);
        return value < 0 ? Minus(0, magnitude) : magnitude;
    }

    private static ulong Times(ulong a, ulong b) => (ulong)(Math.BigMul(a, b) % Prime);

    private static ulong Minus(ulong a, ulong b) => a >= b ? a - b : a + (Prime - b);
}
