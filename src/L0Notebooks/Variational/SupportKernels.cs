using System.Numerics;
using System.Runtime.InteropServices;

namespace L0Notebooks;

/// <summary>Operations on the support of x that read it from x itself, in one vectorised pass.</summary>
internal static class SupportKernels
{
    /// <summary>‖x‖₀.</summary>
    public static int Count(Vec x)
    {
        var blocks = Blocks(x.Raw);
        var zeros = Vector<long>.Zero;
        foreach (var block in blocks)
        {
            zeros -= Vector.Equals(block, Vector<double>.Zero);
        }

        return x.Count - (int)Vector.Sum(zeros) - x.Span[Tail(x)..].Count(0.0);
    }

    /// <summary>Ĩg, with Ĩ the projection on the support of x.</summary>
    public static Vec Project(Vec x, Vec g)
    {
        var projected = new double[x.Count];
        for (var i = 0; i < projected.Length; i++)
        {
            projected[i] = x[i] == 0 ? 0 : g[i];
        }

        return Vec.Own(projected);
    }

    /// <summary>‖Ĩg‖, with Ĩ the projection on the support of x.</summary>
    public static double ProjectedNorm(Vec x, Vec g)
    {
        var xs = Blocks(x.Raw);
        var gs = Blocks(g.Raw);
        var squares = Vector<double>.Zero;
        for (var i = 0; i < xs.Length; i++)
        {
            var kept = Project(xs[i], gs[i]);
            squares += kept * kept;
        }

        var sum = Vector.Sum(squares);
        for (var i = Tail(x); i < x.Count; i++)
        {
            sum += x[i] == 0 ? 0 : g[i] * g[i];
        }

        return Math.Sqrt(sum);
    }

    /// <summary>
    /// x − t Ĩg. The product is rounded before the difference, because a fused one can change which coordinates
    /// land on 0.
    /// </summary>
    public static Vec ProjectedStep(Vec x, double t, Vec g)
    {
        var next = GC.AllocateUninitializedArray<double>(x.Count);
        var xs = Blocks(x.Raw);
        var gs = Blocks(g.Raw);
        var nexts = Blocks(next);
        for (var i = 0; i < xs.Length; i++)
        {
            nexts[i] = xs[i] - t * Project(xs[i], gs[i]);
        }

        for (var i = Tail(x); i < x.Count; i++)
        {
            next[i] = x[i] == 0 ? 0 : x[i] - t * g[i];
        }

        return Vec.Own(next);
    }

    /// <summary>x itself where nothing is caught, so that the usual step copies nothing.</summary>
    public static Vec Snap(Vec x, double tolerance)
    {
        double[]? snapped = null;
        for (var i = 0; tolerance > 0 && i < x.Count; i++)
        {
            if (Math.Abs(x[i]) <= tolerance && x[i] != 0)
            {
                snapped ??= x.ToArray();
                snapped[i] = 0;
            }
        }

        return snapped is null ? x : Vec.Own(snapped);
    }

    private static Vector<double> Project(Vector<double> x, Vector<double> g) =>
        Vector.ConditionalSelect(Vector.Equals(x, Vector<double>.Zero), Vector<double>.Zero, g);

    private static Span<Vector<double>> Blocks(double[] values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan());

    private static int Tail(Vec x) => x.Count - x.Count % Vector<double>.Count;
}
