using System.Collections.Immutable;

namespace L0Notebooks;

/// <summary>For each size from 0, the best point found with at most that many in use.</summary>
/// <param name="Points">The points.</param>
/// <param name="Enough">A value that needs no improving.</param>
/// <param name="UnboundedFrom">The least size at which the objective was found to have no lower bound.</param>
internal sealed record BestBySize(ImmutableArray<Point> Points, double Enough, int? UnboundedFrom = null)
{
    public int Top => Points.Length - 1;

    public Point this[int size] => Points[size];

    /// <summary>The first size with a point. Constraints or the objective's domain can rule out the smaller.</summary>
    public int Bottom => Points.TakeWhile(point => double.IsPositiveInfinity(point.Value)).Count();

    public bool IsBeatenBy(double value, int size, SearchProblem problem) =>
        value < this[size].Value - problem.Tolerances.LeastGain(this[size].Value);

    public BestBySize UnboundedAt(int? size) =>
        size is null || UnboundedFrom < size ? this : this with { UnboundedFrom = size };

    /// <summary>These points, with a new one at each size where it is better.</summary>
    public BestBySize With(Point point, SearchProblem problem)
    {
        var size = (int)problem.Size(point);
        if (point.IsUnbounded)
        {
            return UnboundedAt(size);
        }

        var points = Points.ToBuilder();
        for (var k = size; k <= Top; k++)
        {
            // Among points that are good enough, the smallest wins.
            var areBothEnough = point.Value <= Enough && this[k].Value <= Enough;
            var isBetter = areBothEnough ? size < problem.Size(this[k]) : IsBeatenBy(point.Value, k, problem);

            // The value must not rise with the size, even by rounding.
            var keepsOrder = k > size && points[k - 1] == point && point.Value < this[k].Value;
            if (isBetter || keepsOrder)
            {
                points[k] = point;
            }
        }

        return this with { Points = points.MoveToImmutable() };
    }
}
