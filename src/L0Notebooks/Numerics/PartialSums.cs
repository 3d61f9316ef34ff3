using System.Buffers;

namespace L0Notebooks.Numerics;

/// <summary>Sums many vectors on several threads, in an order that depends on the data alone.</summary>
internal static class PartialSums
{
    // Fewer operations would run on one thread anyway. The split sets the order of the sum, and so its last bit.
    private const double WorthSplitting = 400_000;

    /// <summary>
    /// <paramref name="add"/> adds the terms in a range to the vector that it is given, which may be longer than asked.
    /// </summary>
    public static double[] Of(int length, int terms, double operations, Action<int, int, double[]> add)
    {
        var parts = Parts(length, operations);
        var sums = new double[parts][];
        Workers.For(parts, operations, i =>
        {
            sums[i] = i == 0 ? GC.AllocateUninitializedArray<double>(length) : ArrayPool<double>.Shared.Rent(length);
            Array.Clear(sums[i], 0, length);
            var from = (int)((long)terms * i / parts);
            var to = (int)((long)terms * (i + 1) / parts);
            add(from, to, sums[i]);
        });
        foreach (var sum in sums.Skip(1))
        {
            Kernels.Widest.Add(1, sum, 0, sums[0]);
            ArrayPool<double>.Shared.Return(sum);
        }

        return sums[0];
    }

    // Each part costs a pass over the result, so there are only as many as the work repays.
    private static int Parts(int length, double operations) => operations switch
    {
        < WorthSplitting => 1,
        _ when operations < 8.0 * length => 1,
        _ when operations < 100.0 * length => 2,
        _ when operations < 1000.0 * length => 6,
        _ => 16,
    };
}
