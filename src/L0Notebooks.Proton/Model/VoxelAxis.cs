namespace L0Notebooks.Proton;

/// <summary>The planes between the voxels along one axis, whose centres ascend.</summary>
internal sealed class VoxelAxis
{
    /// <summary>A plane lies halfway between two centres. The outer voxels reach as far outwards as inwards.</summary>
    public VoxelAxis(Vec centres)
    {
        var inner = centres.Zip(centres.Skip(1), (low, high) => (low + high) / 2).ToArray();
        Edges = [2 * centres[0] - inner[0], .. inner, 2 * centres[^1] - inner[^1]];
    }

    public double[] Edges { get; }

    public int Count => Edges.Length - 1;

    /// <summary>The voxel that holds a position, or the nearer of the outer two.</summary>
    public int Holding(double position)
    {
        // Most axes are even, so a guess saves the search.
        var guess = (int)((position - Edges[0]) / (Edges[^1] - Edges[0]) * Count);
        if ((uint)guess < Count && Edges[guess] <= position && position < Edges[guess + 1])
        {
            return guess;
        }

        var found = Array.BinarySearch(Edges, position);
        return Math.Clamp(found >= 0 ? found : ~found - 1, 0, Count - 1);
    }

    /// <summary>The nearest position that lies in a voxel, and not quite on its faces.</summary>
    public double Within(int voxel, double position)
    {
        const double Inset = 1e-3;
        var inset = Inset * (Edges[voxel + 1] - Edges[voxel]);
        return Math.Clamp(position, Edges[voxel] + inset, Edges[voxel + 1] - inset);
    }

    /// <summary>How far a position lies outside a voxel.</summary>
    public double Gap(int voxel, double position) =>
        Math.Max(0, Math.Max(Edges[voxel] - position, position - Edges[voxel + 1]));
}
