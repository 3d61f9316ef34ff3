namespace L0Notebooks.Proton;

/// <summary>Some voxels of a grid whose axes ascend, taken as boxes.</summary>
internal sealed class VoxelBoxes(DoseGrid grid, Func<int, bool> holds)
{
    private readonly VoxelAxis xs = new(grid.X), ys = new(grid.Y), zs = new(grid.Z);

    /// <summary>Whether any of them comes within a distance of a point.</summary>
    public bool IsNear(Xyz point, double distance)
    {
        var (firstX, lastX) = (xs.Holding(point.X - distance), xs.Holding(point.X + distance));
        var (firstY, lastY) = (ys.Holding(point.Y - distance), ys.Holding(point.Y + distance));
        for (var z = zs.Holding(point.Z - distance); z <= zs.Holding(point.Z + distance); z++)
        {
            for (var x = firstX; x <= lastX; x++)
            {
                for (var y = firstY; y <= lastY; y++)
                {
                    if (holds(grid.Index(x, y, z)) && Gap(point, x, y, z) <= distance)
                    {
                        return true;
                    }
                }
            }
        }

        return false;
    }

    private double Gap(Xyz point, int x, int y, int z) =>
        new Xyz(xs.Gap(x, point.X), ys.Gap(y, point.Y), zs.Gap(z, point.Z)).Length;
}
