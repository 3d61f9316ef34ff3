namespace L0Notebooks.Proton;

/// <summary>The CT voxels that spots aim at: those of the targets with goals, or of all if none has any.</summary>
internal sealed class Targets
{
    public Targets(Patient patient)
    {
        var grid = patient.Ct.Grid;
        var voxels = VoxelBits.Of(grid.Count, patient.Structures.AimedAt());
        Voxels = new(grid, voxels.Contains);
        Centres = [.. voxels.Ascending().Select(voxel => (Xyz)grid.Position(voxel))];
        VoxelDiagonal = grid.Sides.Length;
    }

    public VoxelBoxes Voxels { get; }

    public Xyz[] Centres { get; }

    public double VoxelDiagonal { get; }

    public Xyz Centroid => 1.0 / Centres.Length * Centres.Aggregate((sum, centre) => sum + centre);
}
