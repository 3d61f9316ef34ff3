using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>Water-equivalent depths in a CT whose voxels are uniform boxes. They are exact for that model.</summary>
internal sealed class RayTracer
{
    // As in matRad, the skin is where a ray first meets this stopping power.
    private const double SkinStoppingPower = 0.05;

    private readonly VoxelAxis xs, ys, zs;
    private readonly float[] powers;

    /// <summary>A tracer that sees only the voxels that count, or all if none are marked.</summary>
    public RayTracer(CtImage ct, StoppingPowers table, VoxelBits? counts)
    {
        var grid = ct.Grid;
        xs = new(grid.X);
        ys = new(grid.Y);
        zs = new(grid.Z);
        powers = new float[grid.Count];
        Workers.Ranges(powers.Length, grid.X.Count * grid.Y.Count, powers.Length, (from, to) =>
        {
            for (var voxel = from; voxel < to; voxel++)
            {
                powers[voxel] = counts?.Contains(voxel) == false ? 0 : (float)table.At(ct.Hounsfield[voxel]);
            }
        });
    }

    /// <summary>The depth of a point as seen from a source.</summary>
    public double Depth(Xyz source, Xyz point)
    {
        var line = point - source;
        var walk = new VoxelWalk(xs, ys, zs, source, line.Unit, line.Length);
        var depth = 0.0;
        while (walk.MoveNext())
        {
            depth += powers[walk.Voxel] * (walk.To - walk.From);
        }

        return depth;
    }

    /// <summary>The length of a ray within each marked voxel that it crosses, and the depth halfway through.</summary>
    public List<(double Length, double Depth)> Stretches(Xyz source, Xyz direction, VoxelBits marked)
    {
        var walk = new VoxelWalk(xs, ys, zs, source, direction, double.PositiveInfinity);
        List<(double, double)> stretches = [];
        var depth = 0.0;
        while (walk.MoveNext())
        {
            var length = walk.To - walk.From;
            if (marked.Contains(walk.Voxel))
            {
                stretches.Add((length, depth + powers[walk.Voxel] * length / 2));
            }

            depth += powers[walk.Voxel] * length;
        }

        return stretches;
    }

    /// <summary>How far from the source a ray meets the skin, if it does.</summary>
    public double? Skin(Xyz source, Xyz direction)
    {
        var walk = new VoxelWalk(xs, ys, zs, source, direction, double.PositiveInfinity);
        while (walk.MoveNext())
        {
            if (powers[walk.Voxel] > SkinStoppingPower)
            {
                return walk.From;
            }
        }

        return null;
    }

    /// <summary>How far from the source a ray reaches each of some ascending depths, for as many as it does.</summary>
    public double[] Distances(Xyz source, Xyz direction, double[] depths)
    {
        var walk = new VoxelWalk(xs, ys, zs, source, direction, double.PositiveInfinity);
        var distances = new List<double>();
        var depth = 0.0;
        while (walk.MoveNext())
        {
            var power = powers[walk.Voxel];
            var after = depth + power * (walk.To - walk.From);
            while (power > 0 && distances.Count < depths.Length && depths[distances.Count] < after)
            {
                distances.Add(walk.From + Math.Max(0, depths[distances.Count] - depth) / power);
            }

            depth = after;
        }

        return [.. distances];
    }
}
