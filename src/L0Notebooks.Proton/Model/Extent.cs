using System.Runtime.CompilerServices;

namespace L0Notebooks.Proton;

/// <summary>Some voxels' volume in mm³, the corners of the box round them, and any one of them.</summary>
internal readonly record struct Extent(double Volume, Xyz Low, Xyz High, int Voxel)
{
    /// <summary>The extent of each label but 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Extent[] OfEach(DoseGrid grid, Func<int, int> labelOf, int count)
    {
        var (xs, ys, zs) = (new VoxelAxis(grid.X).Edges, new VoxelAxis(grid.Y).Edges, new VoxelAxis(grid.Z).Edges);
        var extents = new Extent[count];
        for (var first = 0; first < grid.Count; first += grid.Y.Count)
        {
            // A run of one label along y is one box.
            var (x, _, z) = grid.Place(first);
            for (int from = 0, to = 1; from < grid.Y.Count; from = to++)
            {
                var label = labelOf(first + from);
                while (to < grid.Y.Count && labelOf(first + to) == label)
                {
                    to++;
                }

                var (low, high) = (new Xyz(xs[x], ys[from], zs[z]), new Xyz(xs[x + 1], ys[to], zs[z + 1]));
                var run = new Extent(BoxVolume(low, high), low, high, first + from);
                extents[label] = label == 0 ? default : extents[label].With(run);
            }
        }

        return extents;
    }

    public static double BoxVolume(Xyz low, Xyz high) => (high.X - low.X) * (high.Y - low.Y) * (high.Z - low.Z);

    /// <summary>A distance along a ray before which it is outside the box.</summary>
    public double Entry(Xyz start, Xyz direction)
    {
        var (low, high) = (Low - start, High - start);
        var (x, y) = (Slab(low.X, high.X, direction.X), Slab(low.Y, high.Y, direction.Y));
        return Math.Max(Math.Max(x, y), Slab(low.Z, high.Z, direction.Z));

        static double Slab(double low, double high, double along) =>
            along == 0 ? 0 : Math.Min(low / along, high / along);
    }

    public Extent With(Extent other) => Volume == 0 ? other : new(
        Volume + other.Volume,
        new(Math.Min(Low.X, other.Low.X), Math.Min(Low.Y, other.Low.Y), Math.Min(Low.Z, other.Low.Z)),
        new(Math.Max(High.X, other.High.X), Math.Max(High.Y, other.High.Y), Math.Max(High.Z, other.High.Z)),
        Voxel);
}
