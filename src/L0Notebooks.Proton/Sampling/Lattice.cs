using System.Runtime.CompilerServices;

namespace L0Notebooks.Proton;

/// <summary>
/// A body-centred cubic lattice, which leaves the smallest gaps for its density. It is turned askew, so that no row of
/// its points follows a beam or a face of the CT's voxels.
/// </summary>
internal sealed class Lattice
{
    private readonly Xyz origin;
    private readonly Xyz[] axes;
    private readonly double side;

    /// <summary>One point for each cube of a spacing. Each variant has its own origin and axes.</summary>
    public Lattice(double spacing, int variant)
    {
        side = Math.Cbrt(2) * spacing;
        origin = side * Irrational(3 * variant + 1);
        var first = (Irrational(3 * variant + 2) + new Xyz(0.5, 0.5, 0.5)).Unit;
        var second = first.Cross(Irrational(3 * variant + 3) - new Xyz(2, 0.5, -1)).Unit;
        axes = [first, second, first.Cross(second)];
    }

    /// <summary>The points in the box between two corners.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Xyz> Within(Xyz low, Xyz high)
    {
        var (centre, half) = (0.5 * (low + high), 0.5 * (high - low));
        var steps = Array.ConvertAll(axes, Steps);
        var (body, step) = (0.5 * side * (axes[0] + axes[1] + axes[2]), side * axes[2]);
        List<Xyz> points = [];
        foreach (var row in from i in steps[0] from j in steps[1] select origin + side * (i * axes[0] + j * axes[1]))
        {
            foreach (var k in steps[2])
            {
                Offer(row + k * step);
                Offer(row + k * step + body);
            }
        }

        return points;

        double[] Steps(Xyz axis)
        {
            var reach = half.Dot(new(Math.Abs(axis.X), Math.Abs(axis.Y), Math.Abs(axis.Z))) / side;
            var first = Math.Floor((centre - origin).Dot(axis) / side - reach - 0.5);
            return [.. Enumerable.Range(0, (int)(2 * reach) + 3).Select(i => first + i)];
        }

        void Offer(Xyz point)
        {
            var off = point - centre;
            if (Math.Abs(off.X) < half.X && Math.Abs(off.Y) < half.Y && Math.Abs(off.Z) < half.Z)
            {
                points.Add(point);
            }
        }
    }

    // A Kronecker sequence in the unit cube.
    private static Xyz Irrational(int n) => new(n * Math.Sqrt(2) % 1, n * Math.Sqrt(3) % 1, n * Math.Sqrt(5) % 1);
}
