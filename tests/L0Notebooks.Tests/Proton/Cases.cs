using L0Notebooks.Proton;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Tests.Proton;

internal static class Cases
{
    /// <summary>A phantom small enough to plan in a fraction of a second.</summary>
    public static ProtonCase Small { get; } =
        (Phantom.FixedBeams(4) with { Scale = 0.6, VoxelSize = 6, SpotSpacing = 11, LayerSpacing = 8 }).ToCase();

    /// <summary>Each spot gives one voxel its weight as dose, so the doses are the weights.</summary>
    public static ProtonCase Identity(int voxels, params ValueList<DoseGoal> goals)
    {
        var target = new DoseStructure("Target", StructureKind.Target, [.. Enumerable.Range(0, voxels)]);
        return new(Matrix<double>.Build.SparseIdentity(voxels), [target with { Goals = goals }]);
    }
}
