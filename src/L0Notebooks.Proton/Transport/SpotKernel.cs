using System.Numerics.Tensors;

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

    public DoseColumn Column(Tube tube)
    {
        var reached = Reached(tube);
        var doses = new float[reached.Length];
        foreach (var table in Tables)
        {
            TensorPrimitives.Add(doses, Gaussian(table, tube, reached), doses);
        }

        var rows = new int[reached.Length];
        for (var k = 0; k < rows.Length; k++)
        {
            rows[k] = tube.Rows[reached[k]];
        }

        return new(rows, doses);
    }

    private DepthTable.Entry At(DepthTable table, double depth) => table.At(Math.Max(0, depth + Offset));

    private double SquaredReachAt(double depth)
    {
        var greatest = 0.0;
        foreach (var table in Tables)
        {
            var entry = At(table, depth);
            var own = entry.Dose > 0 ? entry.SquaredReach(Variance + Growth * depth) : 0;
            greatest = own > greatest ? own : greatest;
        }

        return greatest;
    }

    private ReadOnlySpan<int> Reached(Tube tube)
    {
        var places = GC.AllocateUninitializedArray<int>(tube.Rows.Length);
        var count = 0;
        var deepest = Deepest;
        for (var i = 0; i < places.Length; i++)
        {
            if (tube.Depths[i] < deepest && tube.SquaredRadii[i] < SquaredReachAt(tube.Depths[i]))
            {
                places[count] = i;
                count++;
            }
        }

        return places.AsSpan(0, count);
    }

    private float[] Gaussian(DepthTable table, Tube tube, ReadOnlySpan<int> places)
    {
        var peaks = GC.AllocateUninitializedArray<float>(places.Length);
        var exponents = GC.AllocateUninitializedArray<float>(places.Length);
        for (var k = 0; k < places.Length; k++)
        {
            var depth = tube.Depths[places[k]];
            var entry = At(table, depth);
            var precision = 1 / (entry.Variance + Variance + Growth * depth);
            peaks[k] = (float)(entry.Dose * precision);
            exponents[k] = (float)(-0.5 * tube.SquaredRadii[places[k]] * precision);
        }

        TensorPrimitives.Exp(exponents, exponents);
        TensorPrimitives.Multiply(peaks, exponents, peaks);
        return peaks;
    }
}
