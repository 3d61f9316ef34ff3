using System.Numerics;
using System.Runtime.CompilerServices;

namespace L0Notebooks.Proton;

/// <summary>Some voxels with their water-equivalent depths from one source.</summary>
internal sealed class BeamView
{
    private readonly RayTracer tracer;
    private readonly Xyz source;
    private readonly DoseError error;
    private readonly int[] places, rows;

    // Centres are padded to whole vectors with NaN, which is near no ray.
    private readonly double[] xs, ys, zs;

    // By a site's place. A layer of an arc passes few of the sites, so each is traced when a ray first comes near.
    private readonly double[] depths;

    /// <summary>The sites at some places in their list.</summary>
    public BeamView(DoseSites sites, int[] places, RayTracer tracer, Xyz source, DoseError error)
    {
        (this.places, this.tracer, this.source, this.error) = (places, tracer, source, error);
        rows = Array.ConvertAll(places, place => sites.Rows[place]);
        (xs, ys, zs) = (Padded(), Padded(), Padded());
        depths = sites.DepthsFrom(source);
        for (var i = 0; i < rows.Length; i++)
        {
            (xs[i], ys[i], zs[i]) = sites.PositionOf(rows[i]);
        }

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
                if (squares[lane] < squaredRadius && DepthOf(first + lane) is var depth && depth < deepest)
                {
                    tube.Add(rows[first + lane], squares[lane], depth);
                }
            }
        }

        return tube;
    }

    // Two threads may trace one site, and both write the same depth.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DepthOf(int i)
    {
        ref var depth = ref depths[places[i]];
        if (double.IsNaN(depth))
        {
            depth = tracer.Depth(source, new(xs[i], ys[i], zs[i]));
        }

        return error.Depth(depth);
    }
}
