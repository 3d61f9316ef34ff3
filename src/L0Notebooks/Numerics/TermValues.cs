using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace L0Notebooks.Numerics;

/// <summary>
/// Where the terms of a sum of squares stand, u, and the kink below which each is off. A block of terms shares one
/// cache line with its kinks.
/// </summary>
internal sealed unsafe class TermValues
{
    private const int Height = ShortColumn.Height, Line = 2 * Height, LineBytes = Line * sizeof(float);

    private readonly ArraySegment<float> lines;

    /// <summary>Terms at zero, with no kinks.</summary>
    public TermValues(int count)
    {
        Count = count;
        var length = (count + Height - 1) / Height * Line;
        var memory = GC.AllocateArray<float>(length + Line, pinned: true);
        var address = (nint)Unsafe.AsPointer(ref memory[0]);
        lines = new(memory, (int)(-address & (LineBytes - 1)) / sizeof(float), length);
        for (var at = 0; at < length; at += Line)
        {
            Cells.Slice(at + Height, Height).Fill(float.MinValue);
        }
    }

    public int Count { get; }

    private Span<float> Cells => lines;

    public void Set(int term, double value, double kink)
    {
        var at = term / Height * Line + term % Height;
        Cells[at] = (float)value;
        Cells[at + Height] = (float)kink;
    }

    public TermValues Copy()
    {
        var copy = new TermValues(Count);
        Cells.CopyTo(copy.Cells);
        return copy;
    }

    /// <summary>Becomes to + share·(to − from), of two with the same kinks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Extrapolate(TermValues from, TermValues to, double share)
    {
        fixed (float* u = Cells, a = from.Cells[..lines.Count], b = to.Cells[..lines.Count])
        {
            for (var at = 0; at < lines.Count; at += Line)
            {
                var last = Vector256.Load(b + at);
                (last + (float)share * (last - Vector256.Load(a + at))).Store(u + at);
            }
        }
    }

    /// <summary>Σ s·(u − s/2) with s = max(u, kink), whose gradient is s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double HalfSquares()
    {
        var sum = 0.0;
        fixed (float* u = Cells)
        {
            for (var top = 0; top < Count; top += Height)
            {
                var slopes = Slopes(u, top);
                sum += Vector256.Dot(slopes, Vector256.Load(u + 2 * top) - 0.5f * slopes);
            }
        }

        return sum;
    }

    /// <summary>
    /// A column's inner product with that gradient. Meanwhile the column that will be wanted next is fetched, since
    /// columns are too short for the processor to foresee that.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Slope(in ShortColumn column, in ShortColumn next)
    {
        Vector256<float> s0 = default, s1 = default, s2 = default, s3 = default;
        nint count = column.Tops.Count;
        nint k = 0;
        fixed (int* tops = column.Tops.AsSpan(), nextTops = next.Tops.AsSpan())
        fixed (short* cells = column.Cells.AsSpan(), nextCells = next.Cells.AsSpan())
        fixed (float* u = Cells)
        {
            for (; k + 4 <= count; k += 4)
            {
                if (Sse.IsSupported)
                {
                    Sse.Prefetch1(nextCells + k * Height);
                    Sse.Prefetch1(nextTops + k);
                }

                s0 = Vector256.MultiplyAddEstimate(Block(cells, k), Slopes(u, tops[k]), s0);
                s1 = Vector256.MultiplyAddEstimate(Block(cells, k + 1), Slopes(u, tops[k + 1]), s1);
                s2 = Vector256.MultiplyAddEstimate(Block(cells, k + 2), Slopes(u, tops[k + 2]), s2);
                s3 = Vector256.MultiplyAddEstimate(Block(cells, k + 3), Slopes(u, tops[k + 3]), s3);
            }

            for (; k < count; k++)
            {
                s0 = Vector256.MultiplyAddEstimate(Block(cells, k), Slopes(u, tops[k]), s0);
            }
        }

        return column.Unit * Vector256.Sum(s0 + s1 + (s2 + s3));
    }

    /// <summary>u += factor·column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double factor, in ShortColumn column)
    {
        var f = Vector256.Create((float)(factor * column.Unit));
        nint count = column.Tops.Count;
        fixed (int* tops = column.Tops.AsSpan())
        fixed (short* cells = column.Cells.AsSpan())
        fixed (float* u = Cells)
        {
            for (nint k = 0; k < count; k++)
            {
                var at = u + 2 * (nuint)(uint)tops[k];
                Vector256.MultiplyAddEstimate(f, Block(cells, k), Vector256.Load(at)).Store(at);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Block(short* cells, nint k) =>
        Vector256.ConvertToSingle(Vector256.WidenLower(Vector128.Load(cells + k * Height).ToVector256Unsafe()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Slopes(float* u, int top)
    {
        var at = u + 2 * (nuint)(uint)top;
        return Vector256.MaxNative(Vector256.Load(at), Vector256.Load(at + Height));
    }
}
