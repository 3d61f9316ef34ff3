// Wolfe, "Finding the nearest point in a polytope", 1976.
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Numerics;

/// <summary>The point of a convex hull whose projection is nearest to the origin.</summary>
internal static class NearestPoint
{
    // A vertex that would bring the point nearer by less than this share of its squared norm is not worth having.
    private const double LeastGain = 1e-6;

    // A point this much shorter than a vertex is the origin, to rounding.
    private const double RelativeRounding = 1e-14;

    /// <summary>The nearest point, or the nearest found with so many calls.</summary>
    /// <param name="first">Any point of the hull.</param>
    /// <param name="lowest">The vertex whose inner product with a given vector is least.</param>
    /// <param name="project">An orthogonal projection, through which lengths are measured.</param>
    /// <param name="mostCalls">How often a vertex may be asked for.</param>
    public static Vec Of(Vec first, Func<Vec, Vec> lowest, Func<Vec, Vec> project, int mostCalls)
    {
        var corral = new Corral([first], [1], project);
        var nearest = first;
        var seen = project(first);
        var rounding = RelativeRounding * seen.Norm;
        for (var call = 0; call < mostCalls && seen.Norm > rounding; call++)
        {
            var vertex = lowest(seen);
            var isNearer = vertex.Dot(seen) < (1 - LeastGain) * seen.Dot(seen);
            if (!isNearer || corral.Vertices.Contains(vertex))
            {
                break;
            }

            corral = new Corral([.. corral.Vertices, vertex], [.. corral.Shares, 0], project).Settled();
            var next = Vec.Mix(corral.Shares, i => corral.Vertices[i]);
            if (!(project(next).Norm < seen.Norm))
            {
                break;
            }

            nearest = next;
            seen = project(next);
        }

        return nearest;
    }

    /// <summary>Some vertices, and a point of their hull as the share of each.</summary>
    private sealed record Corral(Vec[] Vertices, Vec Shares, Func<Vec, Vec> Project)
    {
        /// <summary>Moves towards the nearest point of the affine hull, dropping each vertex that runs out.</summary>
        public Corral Settled()
        {
            var target = AffineShares();
            if (!target.IsFinite)
            {
                return this;
            }

            var blocking = Indices.Where(Vertices.Length, i => target[i] < 0);
            if (blocking.Length == 0)
            {
                return this with { Shares = target };
            }

            var leaving = blocking.MinBy(Reach);
            var moved = Shares + Reach(leaving) * (target - Shares);
            var kept = Indices.Where(Vertices.Length, i => i != leaving);
            return new Corral([.. kept.Select(i => Vertices[i])], moved.Raw.Pick(kept), Project).Settled();

            double Reach(int i) => Shares[i] / (Shares[i] - target[i]);
        }

        // More edges than coordinates cannot be independent, and get no answer.
        private Vec AffineShares()
        {
            var corner = Project(Vertices[0]);
            double[][] edges = [.. Vertices.Skip(1).Select(vertex => (Project(vertex) - corner).Raw)];
            if (edges.Length == 0)
            {
                return [1];
            }

            if (edges.Length > corner.Count)
            {
                return [double.NaN];
            }

            var toOrigin = Vector<double>.Build.DenseOfArray((-corner).Raw);
            var others = Matrix<double>.Build.DenseOfColumnArrays(edges).QR().Solve(toOrigin);
            return [1 - others.Sum(), .. others];
        }
    }
}
