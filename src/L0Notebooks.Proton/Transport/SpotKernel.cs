using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace L0Notebooks.Proton;

/// <summary>
/// A spot's dose in some rows, ascending. Single precision is far finer than the model, and takes half the room.
/// </summary>
internal sealed record DoseColumn(int[] Rows, float[] Doses);

/// <summary>One spot as it enters the patient (Hong et al., Phys. Med. Biol. 41, 1996).</summary>
/// <param name="Tables">The Gaussians of its energy, which all end at one depth.</param>
/// <param name="Offset">The water that equals the air and the range shifter before the skin.</param>
/// <param name="Variance">Its variance at the skin, beyond that in the tables.</param>
/// <param name="Growth">What each mm of depth adds to that.</param>
internal sealed record SpotKernel(DepthTable[] Tables, double Offset, double Variance, double Growth)
{
    /// <summary>The depth in the patient from which it gives no dose.</summary>
    public double Deepest => Math.Max(0, Tables[0].Deepest - Offset);

    /// <summary>The square of a radius beyond which it gives no dose.</summary>
    public double SquaredReach => Tables.Max(table => table.Widest.SquaredReach(Variance + Growth * Deepest));

    public static SpotKernel Of(Pencil pencil, DepthTable[] tables, BeamModel model, double skinDistance)
    {
        var sigma = model.SigmaInAir(pencil, skinDistance);
        var (variance, growth) = pencil.Shifter.Spread(pencil.Energy, skinDistance);
        return new(tables, model.AirDepth(skinDistance) + pencil.Shifter.Thickness, sigma * sigma + variance, growth);
    }

    /// <summary>The mm² that get dose at a depth.</summary>
    public double Area(double depth) => depth < Deepest ? Math.PI * SquaredReachAt(depth) : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DoseColumn Column(Tube tube)
    {
        var doses = Doses(tube);
        var (places, _, _) = tube.Room;
        var rows = GC.AllocateUninitializedArray<int>(doses.Length);
        for (var k = 0; k < rows.Length; k++)
        {
            rows[k] = tube.Rows[places[k]];
        }

        return new(rows, doses.ToArray());
    }

    /// <summary>Adds its dose at some weight to a sum for each point of a tube.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(double[] sums, Tube tube, double weight)
    {
        var doses = Doses(tube);
        var (places, _, _) = tube.Room;
        for (var k = 0; k < doses.Length; k++)
        {
            sums[places[k]] += weight * doses[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private DepthTable.Entry At(DepthTable table, double depth) => table.At(double.MaxNative(0, depth + Offset));

    private double SquaredReachAt(double depth)
    {
        var greatest = 0.0;
        foreach (var table in Tables)
        {
            greatest = double.MaxNative(greatest, SquaredReachOf(At(table, depth), depth));
        }

        return greatest;
    }

    private double SquaredReachOf(DepthTable.Entry entry, double depth) =>
        entry.Dose > 0 ? entry.SquaredReach(Variance + Growth * depth) : 0;

    // The doses at the places that it leaves in the tube's room.
    private ReadOnlySpan<float> Doses(Tube tube)
    {
        var first = Gaussian(Tables[0], tube);
        if (Tables.Length == 1)
        {
            return first;
        }

        var sum = first.ToArray();
        foreach (var table in Tables.AsSpan(1))
        {
            TensorPrimitives.Add(sum, Gaussian(table, tube), sum);
        }

        return sum;
    }

    // One Gaussian, at every point that any of them reaches.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<float> Gaussian(DepthTable table, Tube tube)
    {
        var (places, peaks, exponents) = tube.Room;
        var depths = tube.Depths;
        var squaredRadii = tube.SquaredRadii;
        var (count, deepest, isAlone) = (0, Deepest, Tables.Length == 1);
        for (var i = 0; i < depths.Length; i++)
        {
            var depth = depths[i];
            if (depth < deepest)
            {
                var entry = At(table, depth);
                var precision = 1 / (entry.Variance + Variance + Growth * depth);
                places[count] = i;
                peaks[count] = (float)(entry.Dose * precision);
                exponents[count] = (float)(-0.5 * squaredRadii[i] * precision);
                count += squaredRadii[i] < (isAlone ? SquaredReachOf(entry, depth) : SquaredReachAt(depth)) ? 1 : 0;
            }
        }

        var doses = exponents.AsSpan(0, count);
        TensorPrimitives.Exp(doses, doses);
        TensorPrimitives.Multiply(peaks.AsSpan(0, count), doses, doses);
        return doses;
    }
}
