using System.Numerics.Tensors;

namespace L0Notebooks.Numerics;

/// <summary>The blocked factorisation H = L·Lᵀ of a positive semidefinite matrix, in place.</summary>
internal static class Cholesky
{
    /// <summary>A column counts as dependent once less than this share of its square is left unexplained.</summary>
    public const double Dependence = 1e-11;

    private const int Block = 2 * Triangle.Band;

    /// <summary>Overwrites <paramref name="h"/> with L. A dependent column becomes zero.</summary>
    public static void Factor(Triangle h)
    {
        var n = h.Order;
        var least = Enumerable.Range(0, n).Select(i => Dependence * h[i, i]).ToArray();
        var panel = new double[Math.Min(Block, n) * n];
        var minus = Enumerable.Repeat(-1.0, Block).ToArray();
        for (var first = 0; first < n; first += Block)
        {
            var top = first;
            var depth = Math.Min(Block, n - top);
            var end = top + depth;
            FactorDiagonal(h, top, end, least);
            var operations = (double)(n - end) * depth * depth / 2;
            Workers.Ranges(n - end, 2 * Block, operations, (from, to) =>
                SolveBelow(h, top, depth, end + from, end + to, panel));
            h.AddOuter(panel, n, minus, depth, end, end);
        }
    }

    /// <summary>Solves L·Lᵀ·x = b, leaving dependent coordinates at zero.</summary>
    public static double[] Solve(Triangle factor, double[] b)
    {
        var x = b.ToArray();
        for (var i = 0; i < x.Length; i++)
        {
            x[i] = Over(x[i] - Kernels.Widest.Dot(factor.Row(i)[..i], 0, x), factor[i, i]);
        }

        for (var i = x.Length - 1; i >= 0; i--)
        {
            x[i] = Over(x[i], factor[i, i]);
            Kernels.Widest.Add(-x[i], factor.Row(i), 0, x.AsSpan(0, i));
        }

        return x;
    }

    private static double Over(double value, double pivot) => pivot == 0 ? 0 : value / pivot;

    private static void FactorDiagonal(Triangle h, int top, int end, double[] least)
    {
        for (var i = top; i < end; i++)
        {
            var row = h.Row(i);
            for (var j = top; j <= i; j++)
            {
                var rest = row[j] - Kernels.Widest.Dot(row[top..j], 0, h.Row(j)[top..]);
                if (j < i)
                {
                    row[j] = Over(rest, h[j, j]);
                }
                else
                {
                    var isIndependent = rest > least[i] && rest > 0;
                    row[j] = isIndependent ? Math.Sqrt(rest) : 0;
                }
            }
        }
    }

    // Works on the transpose, where each step is a long vector operation.
    private static void SolveBelow(Triangle h, int top, int depth, int from, int to, double[] panel)
    {
        var n = h.Order;
        Span<int> starts = stackalloc int[depth];
        Span<double> factors = stackalloc double[depth];
        Span<double> zeros = stackalloc double[depth];
        for (var i = from; i < to; i++)
        {
            var row = h.Row(i).Slice(top, depth);
            for (var p = 0; p < row.Length; p++)
            {
                panel[p * n + i] = row[p];
            }
        }

        for (var p = 0; p < depth; p++)
        {
            var row = h.Row(top + p)[top..];
            var scale = Over(1, row[p]);
            starts[p] = p * n + from;
            var stretch = panel.AsSpan(starts[p], to - from);
            TensorPrimitives.Negate(row[..p], factors);
            Kernels.Widest.Combine(factors[..p], panel, starts, zeros, stretch);
            TensorPrimitives.Multiply(stretch, scale, stretch);
        }

        for (var i = from; i < to; i++)
        {
            var row = h.Row(i).Slice(top, depth);
            for (var p = 0; p < row.Length; p++)
            {
                row[p] = panel[p * n + i];
            }
        }
    }
}
