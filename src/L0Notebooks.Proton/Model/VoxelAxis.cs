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
        var found = Array.BinarySearch(Edges, position);
        return Math.Clamp(found >= 0 ? found : ~found - 1, 0, Count - 1);
    }

    /// <summary>How far a position lies outside a voxel.</summary>
    public double Gap(int voxel, double position) =>
        Math.Max(0, Math.Max(Edges[voxel] - position, position - Edges[voxel + 1]));
}
