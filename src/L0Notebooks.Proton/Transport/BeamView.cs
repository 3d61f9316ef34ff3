using System.Numerics;
using System.Runtime.CompilerServices;
using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>Some voxels with their water-equivalent depths from one source.</summary>
internal sealed class BeamView
{
    private const int VoxelsPerTask = 512;

    // About the operations that tracing one voxel takes.
    private const double TracingCost = 1000;

    private readonly int[] rows;

    // Centres are padded to whole vectors with NaN, which is near no ray.
    private readonly double[] xs, ys, zs, depths;

    /// <summary>The sites at some places in their list.</summary>
    public BeamView(
        DoseSites sites, int[] places, RayTracer tracer, Xyz source, DoseError error, CancellationToken token)
    {
        rows = Array.ConvertAll(places, place => sites.Rows[place]);
        xs = Padded();
        ys = Padded();
        zs = Padded();
        depths = new double[rows.Length];
        var known = sites.DepthsFrom(source);
        Workers.Ranges(rows.Length, VoxelsPerTask, TracingCost * rows.Length, (from, to) =>
        {
            for (var i = from; i < to && !token.IsCancellationRequested; i++)
            {
                var centre = sites.PositionOf(rows[i]);
                (xs[i], ys[i], zs[i]) = centre;
                known[places[i]] = double.IsNaN(known[places[i]]) ? tracer.Depth(source, centre) : known[places[i]];
                depths[i] = error.Depth(known[places[i]]);
            }
        });

        double[] Padded() => Vec.Filled(rows.Length + Vector<double>.Count, double.NaN).Raw;
    }

    /// <summary>The voxels within a radius of the line through a point, and shallower than a depth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tube Round(Xyz point, Xyz direction, double squaredRadius, double deepest)
    {
        var tube = Tube.Empty();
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
                    tube.Add(rows[first + lane], squares[lane], depths[first + lane]);
                }
            }
        }

        return tube;
    }
}
