using System.Runtime.CompilerServices;
using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>Water-equivalent depths in a CT whose voxels are uniform boxes. They are exact for that model.</summary>
internal sealed class RayTracer
{
    // As in matRad, the skin is where a ray first meets this stopping power.
    public const double SkinStoppingPower = 0.05;

    private readonly VoxelAxis xs, ys, zs;
    private readonly float[] powers;

    // The box round all that slows a proton, which is often a small part of the CT.
    private readonly Extent matter;

    /// <summary>A tracer that sees only the voxels that count, or all if none are marked.</summary>
    public RayTracer(DoseGrid grid, Func<int, double> powerOf, VoxelBits? counts)
    {
        xs = new(grid.X);
        ys = new(grid.Y);
        zs = new(grid.Z);
        powers = new float[grid.Count];
        Workers.Ranges(powers.Length, grid.X.Count * grid.Y.Count, powers.Length, (from, to) =>
        {
            for (var voxel = from; voxel < to; voxel++)
            {
                powers[voxel] = counts?.Contains(voxel) == false ? 0 : (float)powerOf(voxel);
            }
        });
        matter = Extent.OfEach(grid, voxel => powers[voxel] > 0 ? 1 : 0, count: 2)[1];
    }

    /// <summary>The depth of a point as seen from a source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Depth(Xyz source, Xyz point)
    {
        var line = point - source;
        var (direction, length) = (line.Unit, line.Length);
        var empty = Math.Clamp(matter.Entry(source, direction), 0, length);
        var walk = new VoxelWalk(xs, ys, zs, source + empty * direction, direction, length - empty);
        var depth = 0.0;
        while (walk.MoveNext())
        {
            depth += powers[walk.Voxel] * (walk.To - walk.From);
        }

        return depth;
    }

    /// <summary>Each voxel that a ray crosses, with the ray's length in it and the depth halfway through.</summary>
    public List<(int Voxel, double Length, double Depth)> Stretches(Xyz source, Xyz direction)
    {
        var walk = new VoxelWalk(xs, ys, zs, source, direction, double.PositiveInfinity);
        List<(int, double, double)> stretches = [];
        var depth = 0.0;
        while (walk.MoveNext())
        {
            var length = walk.To - walk.From;
            stretches.Add((walk.Voxel, length, depth + powers[walk.Voxel] * length / 2));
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
