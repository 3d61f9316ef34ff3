using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace L0Notebooks.Proton;

/// <summary>Doses that must stay on one side of a level: above it for side −1, and below it for side 1.</summary>
internal abstract record DoseLimit(int Side, double Level) : Limit;

/// <summary>A limit on each voxel but for some volume of them, which are whichever lie furthest beyond it.</summary>
internal sealed record VoxelLimit(Rows Rows, int Side, double Level, double Exempt) : DoseLimit(Side, Level)
{
    private const double NoPush = double.NegativeInfinity;

    public override int Count => Rows.Reached.Length;

    /// <summary>How much further than the others the first voxel after the exempt ones may go.</summary>
    public double Leeway { get; init; }

    public override double[] Pushes(double[] z, double[] shifts)
    {
        var pushes = new double[Count];
        for (var i = 0; i < pushes.Length; i++)
        {
            pushes[i] = Side * (z[Rows.Reached[i]] - Level) + shifts[i];
        }

        var exempted = Exempt > 0 ? Largest(pushes) : [];
        foreach (var voxel in exempted)
        {
            pushes[voxel] = NoPush;
        }

        if (Leeway > 0 && exempted.Length < Count)
        {
            pushes[TensorPrimitives.IndexOfMax(pushes)] -= Leeway;
        }

        return pushes;
    }

    // Holding the set of exempt voxels gives an upper bound on the term, so what lowers the model lowers the term.
    public override void Expand(LossModel model, double[] z, double[] shifts, double curvature)
    {
        var pushes = Pushes(z, shifts);
        for (var i = 0; i < pushes.Length; i++)
        {
            if (pushes[i] != NoPush)
            {
                model.Add(new Hinge(Rows.Reached[i], Side, curvature, pushes[i]));
            }
        }
    }

    // The voxels with the largest pushes that fit in the exempt volume. Only enough to fill that are sorted.
    private int[] Largest(double[] pushes)
    {
        const int Growth = 3;
        var count = (long)(Exempt / Rows.Volume * Rows.Count) + 2;
        var largest = AtLeast(count);
        while (largest.Length < Count && largest.Sum(voxel => Rows.Volumes[voxel]) <= Exempt)
        {
            count *= Growth;
            largest = AtLeast(count);
        }

        int[] descending = [.. largest.OrderByDescending(voxel => pushes[voxel])];
        var sums = descending.Scan(0.0, (sum, voxel) => sum + Rows.Volumes[voxel]);
        return descending[..sums.Count(sum => sum <= Exempt)];

        int[] AtLeast(long many)
        {
            var order = (int)Math.Max(1, Count + 1 - many);
            var least = ArrayStatistics.OrderStatisticInplace([.. pushes], order);
            return Numerics.Indices.Where(Count, voxel => pushes[voxel] >= least);
        }
    }
}

/// <summary>A limit on the mean.</summary>
internal sealed record MeanLimit(Rows Rows, int Side, double Level) : DoseLimit(Side, Level)
{
    public override int Count => 1;

    public override double[] Pushes(double[] z, double[] shifts) => [Side * (Rows.Mean(z) - Level) + shifts[0]];

    public override void Expand(LossModel model, double[] z, double[] shifts, double curvature)
    {
        if (Pushes(z, shifts) is [> 0 and var push])
        {
            Rows.AddCoupled(model, curvature * Side * push, curvature, i => Rows.Volumes[i] / Rows.Volume);
        }
    }
}

/// <summary>A limit on the equivalent uniform dose.</summary>
internal sealed record EudLimit(PowerMean Eud, int Side, double Level) : DoseLimit(Side, Level)
{
    public override int Count => 1;

    public override double[] Pushes(double[] z, double[] shifts) => [Side * (Eud.At(z) - Level) + shifts[0]];

    public override void Expand(LossModel model, double[] z, double[] shifts, double curvature)
    {
        if (Pushes(z, shifts) is [> 0])
        {
            Eud.AddSquare(model, z, Level - Side * shifts[0], curvature);
        }
    }
}
