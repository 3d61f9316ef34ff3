namespace L0Notebooks.Proton;

/// <summary>How far each voxel lies, along the grid's axes, from the nearest on a surface between two labels.</summary>
internal static class SurfaceDistances
{
    /// <summary>In mm. A voxel that touches another label, or has one and touches the grid's edge, is at 0.</summary>
    public static float[] Of(DoseGrid grid, int[] labels)
    {
        var distances = new float[labels.Length];
        Array.Fill(distances, float.PositiveInfinity);
        (int Stride, int Count, double Side)[] axes =
        [
            (1, grid.Y.Count, grid.Sides.Y),
            (grid.Y.Count, grid.X.Count, grid.Sides.X),
            (grid.Y.Count * grid.X.Count, grid.Z.Count, grid.Sides.Z),
        ];
        foreach (var (stride, count, _) in axes)
        {
            MarkSurfaces(distances, labels, stride, count);
        }

        foreach (var (stride, count, side) in axes)
        {
            Spread(distances, stride, count, (float)side);
        }

        return distances;
    }

    // The voxels of a block share their places on the axes that come after this one.
    private static void MarkSurfaces(float[] distances, int[] labels, int stride, int count)
    {
        for (var block = 0; block < labels.Length; block += stride * count)
        {
            var end = block + stride * count;
            for (var voxel = block; voxel < end; voxel++)
            {
                var before = voxel - stride >= block ? labels[voxel - stride] : 0;
                var after = voxel + stride < end ? labels[voxel + stride] : 0;
                distances[voxel] = before != labels[voxel] || after != labels[voxel] ? 0 : distances[voxel];
            }
        }
    }

    private static void Spread(float[] distances, int stride, int count, float side)
    {
        for (var block = 0; block < distances.Length; block += stride * count)
        {
            var end = block + stride * count;
            for (var voxel = block + stride; voxel < end; voxel++)
            {
                distances[voxel] = float.MinNative(distances[voxel], distances[voxel - stride] + side);
            }

            for (var voxel = end - stride - 1; voxel >= block; voxel--)
            {
                distances[voxel] = float.MinNative(distances[voxel], distances[voxel + stride] + side);
            }
        }
    }
}
