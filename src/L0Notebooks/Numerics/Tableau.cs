using System.Numerics;
using System.Runtime.CompilerServices;

namespace L0Notebooks.Numerics;

/// <summary>
/// A symmetric matrix H under principal pivots. With S the indices pivoted in and K = (H_SS)⁻¹ it holds −K on S × S,
/// K·H_SN on S × N and the Schur complement on N × N. Each pivot is a rank-one update; they are queued and applied
/// in blocks, which runs at the speed of the arithmetic instead of the memory.
/// </summary>
internal sealed class Tableau
{
    // A longer queue makes a flush more efficient, and each column slower to read.
    private const int OrderPerQueuedPivot = 24;
    private const int LeastDepth = 8;
    private const int MostDepth = 128;
    private const int TrialDepth = 256;

    private readonly Triangle own;
    private readonly double[] queue, weights, factors, zeros, column;
    private readonly int[] starts, pivots;
    private Triangle matrix;
    private int queued;
    private int loaded = -1;

    /// <summary>Takes over <paramref name="matrix"/>, with nothing pivoted in.</summary>
    public Tableau(Triangle matrix)
        : this(matrix, matrix.Order, Math.Clamp(matrix.Order / OrderPerQueuedPivot, LeastDepth, MostDepth)) =>
        Diagonal = [.. Enumerable.Range(0, Order).Select(i => matrix[i, i])];

    private Tableau(Triangle matrix, int order, int depth)
    {
        own = matrix;
        this.matrix = matrix;
        Order = order;
        queue = GC.AllocateUninitializedArray<double>(depth * order);
        column = new double[order];
        Diagonal = new double[order];
        pivots = new int[depth];
        weights = new double[depth];
        factors = new double[depth];
        zeros = new double[depth];
        starts = [.. Enumerable.Range(0, depth).Select(p => p * order)];
    }

    public int Order { get; }

    public double[] Diagonal { get; }

    /// <summary>Column k, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Column(int k)
    {
        if (loaded != k)
        {
            matrix.ReadColumn(k, column);

            // A pivot replaces its whole row and column, so whatever came before it there no longer counts.
            var first = 0;
            for (var p = 0; p < queued; p++)
            {
                factors[p] = weights[p] * queue[starts[p] + k];
                column[pivots[p]] = 0;
                first = pivots[p] == k ? p : first;
            }

            if (queued > 0 && pivots[first] == k)
            {
                Array.Clear(column);
            }

            Kernels.Widest.Combine(factors.AsSpan(first..queued), queue, starts.AsSpan(first), zeros, column);
            column[k] = Diagonal[k];
            loaded = k;
        }

        return column;
    }

    /// <summary>
    /// The principal submatrix on <paramref name="indices"/>, negated: K_GG where they are all pivoted in.
    /// </summary>
    public Triangle Inverse(int[] indices)
    {
        var block = new Triangle(indices.Length);
        var rows = new double[queued * indices.Length];
        var replaced = Array.ConvertAll(indices, k => Array.IndexOf(pivots, k, 0, queued) >= 0);
        for (var i = 0; i < indices.Length; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                block[i, j] = replaced[i] || replaced[j] ? 0 : -matrix[indices[i], indices[j]];
            }

            for (var p = 0; p < queued; p++)
            {
                rows[p * indices.Length + i] = queue[starts[p] + indices[i]];
            }
        }

        block.AddOuter(rows, indices.Length, Array.ConvertAll(weights, weight => -weight), queued);
        return block;
    }

    /// <summary>Pivots k in, or back out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pivot(int k, bool inward)
    {
        var v = Column(k);
        var weight = -1 / v[k];

        // With row k cleared, the same rank-one update writes the new row k with no cancellation.
        for (var p = 0; p < queued; p++)
        {
            queue[starts[p] + k] = 0;
        }

        v[k] = inward ? -1 : 1;
        Diagonal[k] = 0;
        var i = 0;
        for (; i + Vector<double>.Count <= v.Length; i += Vector<double>.Count)
        {
            var entry = new Vector<double>(v, i);
            var updated = new Vector<double>(Diagonal, i) + weight * entry * entry;
            updated.CopyTo(Diagonal, i);
        }

        for (; i < v.Length; i++)
        {
            Diagonal[i] += weight * v[i] * v[i];
        }

        v.CopyTo(queue, starts[queued]);
        weights[queued] = weight;
        pivots[queued] = k;
        loaded = -1;
        queued++;
        if (queued == weights.Length)
        {
            Flush();
        }
    }

    /// <summary>
    /// An empty tableau to <see cref="Borrow"/> with. Its queue is long, so that most trials never touch a whole
    /// matrix.
    /// </summary>
    public Tableau ForTrials() => new(new(0), Order, Math.Clamp(Order / 4, weights.Length, TrialDepth));

    /// <summary>
    /// Becomes equal to <paramref name="source"/>, sharing its matrix. Valid until the source next changes.
    /// </summary>
    public void Borrow(Tableau source)
    {
        matrix = source.matrix;
        queued = source.queued;
        loaded = -1;
        Array.Copy(source.queue, queue, queued * Order);
        Array.Copy(source.weights, weights, queued);
        Array.Copy(source.pivots, pivots, queued);
        source.Diagonal.CopyTo(Diagonal, 0);
    }

    /// <summary>Applies a long queue, so that borrowers need not read through it at every pivot.</summary>
    public void Settle()
    {
        if (matrix == own && queued > LeastDepth)
        {
            Flush();
        }
    }

    private void Flush()
    {
        if (matrix != own)
        {
            own.CopyFrom(matrix, Order);
            matrix = own;
        }

        foreach (var k in pivots.AsSpan(0, queued))
        {
            matrix.ClearColumn(k);
        }

        matrix.AddOuter(queue, Order, weights, queued);
        queued = 0;
    }
}
