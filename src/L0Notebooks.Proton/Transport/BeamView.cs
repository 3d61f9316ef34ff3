using System.Numerics;
using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>The voxels round a ray, ascending: each one's row, squared distance from the ray, and depth.</summary>
internal sealed record Tube(int[] Rows, double[] SquaredRadii, double[] Depths);

/// <summary>Some voxels with their water-equivalent depths from one source.</summary>
internal sealed class BeamView
{
    private const int VoxelsPerTask = 512;

    // About the operations that tracing one voxel takes.
    private const double TracingCost = 1000;

    private readonly int[] rows;

    // Centres are padded to whole vectors with NaN, which is near no ray.
    private readonly double[] xs, ys, zs, depths;

    public BeamView(DoseGrid grid, int[] voxels, Func<Xyz, double> depthAt, CancellationToken token)
    {
        rows = voxels;
        xs = Padded();
        ys = Padded();
        zs = Padded();
        depths = new double[rows.Length];
        Workers.Ranges(rows.Length, VoxelsPerTask, TracingCost * rows.Length, (from, to) =>
        {
            for (var i = from; i < to && !token.IsCancellationRequested; i++)
            {
                var centre = grid.Position(rows[i]);
                (xs[i], ys[i], zs[i]) = centre;
                depths[i] = depthAt(centre);
            }
        });

        double[] Padded() => Vec.Filled(rows.Length + Vector<double>.Count, double.NaN).Raw;
    }

    /// <summary>The voxels within a radius of the line through a point, and shallower than a depth.</summary>
    public Tube Round(Xyz point, Xyz direction, double squaredRadius, double deepest)
    {
        List<int> near = [];
        List<double> squaredRadii = [];
        for (var first = 0; first < rows.Length; first += Vector<double>.Count)
        {
            var x = new Vector<double>(xs, first) - Vector.Create(point.X);
            var y = new Vector<double>(ys, first) - Vector.Create(point.Y);
            var z = new Vector<double>(zs, first) - Vector.Create(point.Z);
            var along = x * direction.X + y * direction.Y + z * direction.Z;
            var squares = x * x + y * y + z * z - along * along;
            if (!Vector.LessThanAny(squares, Vector.Create(squaredRadius)))
            {
                continue;
            }

            for (var lane = 0; lane < Vector<double>.Count; lane++)
            {
                if (squares[lane] < squaredRadius && depths[first + lane] < deepest)
                {
                    near.Add(first + lane);
                    squaredRadii.Add(squares[lane]);
                }
            }
        }

        int[] found = [.. near];
        return new(Array.ConvertAll(found, i => rows[i]), [.. squaredRadii], depths.Pick(found));
    }
}
