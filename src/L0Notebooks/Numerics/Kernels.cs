using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace L0Notebooks.Numerics;

/// <summary>The dense inner loops, at the widest SIMD width that the processor has.</summary>
internal abstract unsafe class Kernels
{
    public const int TileRows = 6;

    public static Kernels Widest { get; } = ForThisProcessor();

    public abstract int Lanes { get; }

    public int TileColumns => 2 * Lanes;

    /// <summary>Σ (aᵢ − shift)·bᵢ. Shifting first keeps a column with a huge mean accurate.</summary>
    public abstract double Dot(ReadOnlySpan<double> a, double shift, ReadOnlySpan<double> b);

    /// <summary>y += factor·(a − shift).</summary>
    public abstract void Add(double factor, ReadOnlySpan<double> a, double shift, Span<double> y);

    /// <summary>y += Σₚ factorsₚ·(the stretch of <paramref name="source"/> at startsₚ, less shiftsₚ).</summary>
    public abstract void Combine(
        ReadOnlySpan<double> factors,
        ReadOnlySpan<double> source,
        ReadOnlySpan<int> starts,
        ReadOnlySpan<double> shifts,
        Span<double> y);

    /// <summary>The inner product of a sparse column, given as <see cref="Runs"/>, with y.</summary>
    public abstract double DotRuns(uint[] runs, double* values, double* y);

    /// <summary>y += factor·(such a column).</summary>
    public abstract void AddRuns(double factor, uint[] runs, double* values, double* y);

    /// <summary>Adds the product of two packed strips to a tile of TileRows × TileColumns.</summary>
    public abstract void Tile(int depth, double* a, double* b, double* c, int stride);

    private static Kernels ForThisProcessor()
    {
        if (Vector512.IsHardwareAccelerated)
        {
            return new Kernels<Lanes512, Vector512<double>>();
        }

        if (Vector256.IsHardwareAccelerated)
        {
            return new Kernels<Lanes256, Vector256<double>>();
        }

        return new Kernels<Lanes128, Vector128<double>>();
    }
}

internal sealed unsafe class Kernels<TL, TV> : Kernels
    where TL : ILanes<TV>
    where TV : struct
{
    // In values: far enough ahead for the memory to answer before they are needed.
    private const int PrefetchDistance = 256;

    private const uint LengthMask = (1 << Runs.LengthBits) - 1;

    public override int Lanes => TL.Count;

    // Loaded from 7 − (length − 1) on, this keeps the first length lanes.
    private static ReadOnlySpan<long> Masks => [-1, -1, -1, -1, -1, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Dot(ReadOnlySpan<double> a, double shift, ReadOnlySpan<double> b)
    {
        nint n = a.Length;
        nint w = TL.Count;
        nint i = 0;
        fixed (double* p = a, q = b[..a.Length])
        {
            var m = TL.All(shift);
            TV s0 = default, s1 = default, s2 = default, s3 = default;
            for (; i + 4 * w <= n; i += 4 * w)
            {
                s0 = TL.MultiplyAdd(TL.Subtract(TL.Load(p + i), m), TL.Load(q + i), s0);
                s1 = TL.MultiplyAdd(TL.Subtract(TL.Load(p + i + w), m), TL.Load(q + i + w), s1);
                s2 = TL.MultiplyAdd(TL.Subtract(TL.Load(p + i + 2 * w), m), TL.Load(q + i + 2 * w), s2);
                s3 = TL.MultiplyAdd(TL.Subtract(TL.Load(p + i + 3 * w), m), TL.Load(q + i + 3 * w), s3);
            }

            for (; i + w <= n; i += w)
            {
                s0 = TL.MultiplyAdd(TL.Subtract(TL.Load(p + i), m), TL.Load(q + i), s0);
            }

            var sum = TL.Sum(TL.Add(TL.Add(s0, s1), TL.Add(s2, s3)));
            for (; i < n; i++)
            {
                sum += (p[i] - shift) * q[i];
            }

            return sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(double factor, ReadOnlySpan<double> a, double shift, Span<double> y)
    {
        nint n = y.Length;
        nint i = 0;
        fixed (double* p = a[..y.Length], q = y)
        {
            var f = TL.All(factor);
            var m = TL.All(shift);
            for (; i + TL.Count <= n; i += TL.Count)
            {
                TL.Store(TL.MultiplyAdd(f, TL.Subtract(TL.Load(p + i), m), TL.Load(q + i)), q + i);
            }

            for (; i < n; i++)
            {
                q[i] = double.MultiplyAddEstimate(factor, p[i] - shift, q[i]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Combine(
        ReadOnlySpan<double> factors,
        ReadOnlySpan<double> source,
        ReadOnlySpan<int> starts,
        ReadOnlySpan<double> shifts,
        Span<double> y)
    {
        var n = y.Length;
        var k = 0;
        for (; k + 4 <= factors.Length; k += 4)
        {
            fixed (double* q = y)
            fixed (double* p0 = source.Slice(starts[k], n), p1 = source.Slice(starts[k + 1], n))
            fixed (double* p2 = source.Slice(starts[k + 2], n), p3 = source.Slice(starts[k + 3], n))
            {
                TV f0 = TL.All(factors[k]), f1 = TL.All(factors[k + 1]);
                TV f2 = TL.All(factors[k + 2]), f3 = TL.All(factors[k + 3]);
                TV m0 = TL.All(shifts[k]), m1 = TL.All(shifts[k + 1]);
                TV m2 = TL.All(shifts[k + 2]), m3 = TL.All(shifts[k + 3]);
                nint i = 0;
                for (; i + TL.Count <= n; i += TL.Count)
                {
                    var sum = TL.MultiplyAdd(f0, TL.Subtract(TL.Load(p0 + i), m0), TL.Load(q + i));
                    sum = TL.MultiplyAdd(f1, TL.Subtract(TL.Load(p1 + i), m1), sum);
                    sum = TL.MultiplyAdd(f2, TL.Subtract(TL.Load(p2 + i), m2), sum);
                    TL.Store(TL.MultiplyAdd(f3, TL.Subtract(TL.Load(p3 + i), m3), sum), q + i);
                }

                for (; i < n; i++)
                {
                    var sum = double.MultiplyAddEstimate(factors[k], p0[i] - shifts[k], q[i]);
                    sum = double.MultiplyAddEstimate(factors[k + 1], p1[i] - shifts[k + 1], sum);
                    sum = double.MultiplyAddEstimate(factors[k + 2], p2[i] - shifts[k + 2], sum);
                    q[i] = double.MultiplyAddEstimate(factors[k + 3], p3[i] - shifts[k + 3], sum);
                }
            }
        }

        for (; k < factors.Length; k++)
        {
            Add(factors[k], source.Slice(starts[k], n), shifts[k], y);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double DotRuns(uint[] runs, double* values, double* y)
    {
        TV sum = default, other = default;
        fixed (long* masks = Masks)
        {
            foreach (var run in runs)
            {
                var entries = Take(run, ref values, masks);
                var added = TL.MultiplyAdd(entries, TL.Load(y + (run >> Runs.LengthBits)), sum);

                // Swapping the two sums lets one run's addition start before the last one's has ended.
                sum = other;
                other = added;
            }
        }

        return TL.Sum(TL.Add(sum, other));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddRuns(double factor, uint[] runs, double* values, double* y)
    {
        var f = TL.All(factor);
        var k = 0;
        fixed (long* masks = Masks)
        {
            // Reading four runs before any store keeps their loads from queueing behind those stores.
            for (; k + 4 <= runs.Length; k += 4)
            {
                uint r0 = runs[k], r1 = runs[k + 1], r2 = runs[k + 2], r3 = runs[k + 3];
                var v0 = Take(r0, ref values, masks);
                var v1 = Take(r1, ref values, masks);
                var v2 = Take(r2, ref values, masks);
                var v3 = Take(r3, ref values, masks);
                AddAt(f, v0, y + (r0 >> Runs.LengthBits));
                AddAt(f, v1, y + (r1 >> Runs.LengthBits));
                AddAt(f, v2, y + (r2 >> Runs.LengthBits));
                AddAt(f, v3, y + (r3 >> Runs.LengthBits));
            }

            for (; k < runs.Length; k++)
            {
                AddAt(f, Take(runs[k], ref values, masks), y + (runs[k] >> Runs.LengthBits));
            }
        }
    }

    // Twelve accumulators, two loads and a broadcast fit the sixteen registers of AVX2.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Tile(int depth, double* a, double* b, double* c, int stride)
    {
        TV l0 = default, l1 = default, l2 = default, l3 = default, l4 = default, l5 = default;
        TV r0 = default, r1 = default, r2 = default, r3 = default, r4 = default, r5 = default;
        for (var p = 0; p < depth; p++, a += TileRows, b += 2 * TL.Count)
        {
            var left = TL.Load(b);
            var right = TL.Load(b + TL.Count);
            var f = TL.All(a[0]);
            l0 = TL.MultiplyAdd(f, left, l0);
            r0 = TL.MultiplyAdd(f, right, r0);
            f = TL.All(a[1]);
            l1 = TL.MultiplyAdd(f, left, l1);
            r1 = TL.MultiplyAdd(f, right, r1);
            f = TL.All(a[2]);
            l2 = TL.MultiplyAdd(f, left, l2);
            r2 = TL.MultiplyAdd(f, right, r2);
            f = TL.All(a[3]);
            l3 = TL.MultiplyAdd(f, left, l3);
            r3 = TL.MultiplyAdd(f, right, r3);
            f = TL.All(a[4]);
            l4 = TL.MultiplyAdd(f, left, l4);
            r4 = TL.MultiplyAdd(f, right, r4);
            f = TL.All(a[5]);
            l5 = TL.MultiplyAdd(f, left, l5);
            r5 = TL.MultiplyAdd(f, right, r5);
        }

        Accumulate(l0, r0, c);
        Accumulate(l1, r1, c + stride);
        Accumulate(l2, r2, c + 2 * stride);
        Accumulate(l3, r3, c + 3 * stride);
        Accumulate(l4, r4, c + 4 * stride);
        Accumulate(l5, r5, c + 5 * stride);
    }

    // A run's values, padded with zeros. The scattered reads of y crowd out the processor's own prefetching.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV Take(uint run, ref double* values, long* masks)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(values + PrefetchDistance);
        }

        var taken = TL.And(TL.Load(values), TL.Load((double*)masks + (~run & LengthMask)));
        values += (run & LengthMask) + 1;
        return taken;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddAt(TV factor, TV values, double* at) =>
        TL.Store(TL.MultiplyAdd(factor, values, TL.Load(at)), at);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(TV left, TV right, double* row)
    {
        TL.Store(TL.Add(TL.Load(row), left), row);
        TL.Store(TL.Add(TL.Load(row + TL.Count), right), row + TL.Count);
    }
}
