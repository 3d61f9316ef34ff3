using System.Runtime.CompilerServices;

namespace L0Notebooks.Proton;

/// <summary>
/// The voxels that a straight line crosses, with the distances at which it enters and leaves each (Amanatides and
/// Woo, 1987). It is a mutable struct, since tracing makes one for every voxel and beam.
/// </summary>
internal struct VoxelWalk
{
    private readonly double end;
    private Crossing x, y, z;

    public VoxelWalk(VoxelAxis xs, VoxelAxis ys, VoxelAxis zs, Xyz start, Xyz direction, double length)
    {
        var (fromX, toX) = Within(xs, start.X, direction.X);
        var (fromY, toY) = Within(ys, start.Y, direction.Y);
        var (fromZ, toZ) = Within(zs, start.Z, direction.Z);
        To = Math.Max(Math.Max(0, fromX), Math.Max(fromY, fromZ));
        end = Math.Min(Math.Min(length, toX), Math.Min(toY, toZ));
        x = new(xs, start.X, direction.X, To, stride: ys.Count);
        y = new(ys, start.Y, direction.Y, To, stride: 1);
        z = new(zs, start.Z, direction.Z, To, stride: xs.Count * ys.Count);
    }

    public int Voxel { get; private set; }

    public double From { get; private set; }

    public double To { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        if (To >= end)
        {
            return false;
        }

        Voxel = x.Offset + y.Offset + z.Offset;
        From = To;
        var next = double.MinNative(x.Next, double.MinNative(y.Next, z.Next));
        To = double.MinNative(next, end);
        if (x.Next == next)
        {
            x.Advance();
        }
        else if (y.Next == next)
        {
            y.Advance();
        }
        else
        {
            z.Advance();
        }

        return true;
    }

    // The distances between which the line lies within an axis's outer planes.
    private static (double From, double To) Within(VoxelAxis axis, double start, double direction)
    {
        if (direction == 0)
        {
            var isInside = start >= axis.Edges[0] && start < axis.Edges[^1];
            return (0, isInside ? double.PositiveInfinity : 0);
        }

        var low = (axis.Edges[0] - start) / direction;
        var high = (axis.Edges[^1] - start) / direction;
        return (Math.Min(low, high), Math.Max(low, high));
    }

    /// <summary>The line's voxel on one axis, and the distance at which it next crosses a plane of that axis.</summary>
    private struct Crossing
    {
        private readonly double[] edges;
        private readonly double start, inverse;
        private readonly int step, stride;
        private int place;

        public Crossing(VoxelAxis axis, double start, double direction, double distance, int stride)
        {
            edges = axis.Edges;
            this.start = start;
            this.stride = stride;
            inverse = 1 / direction;
            step = Math.Sign(direction);
            place = axis.Holding(start + distance * direction);
            Next = NextPlane();
        }

        public double Next { get; private set; }

        public readonly int Offset => place * stride;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Advance()
        {
            place += step;
            Next = NextPlane();
        }

        // The outer planes are left to the end of the walk, so that rounding cannot lead off the grid.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly double NextPlane()
        {
            var plane = step > 0 ? place + 1 : place;
            var isInner = step != 0 && plane > 0 && plane < edges.Length - 1;
            return isInner ? (edges[plane] - start) * inverse : double.PositiveInfinity;
        }
    }
}
