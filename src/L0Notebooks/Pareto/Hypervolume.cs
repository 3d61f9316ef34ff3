// The dominated region is cut into slabs along one objective, each a problem in one objective fewer.
namespace L0Notebooks;

/// <summary>The volume that a set of objective values dominates, which grows as a front improves.</summary>
public static class Hypervolume
{
    /// <summary>
    /// The exact volume between the points and the reference. The work grows as the number of points to the power m −
    /// 1.
    /// </summary>
    /// <param name="points">
    /// Objective values, all minimised. One that is not below the reference in every objective adds nothing.
    /// </param>
    /// <param name="reference">
    /// The far corner, by default <see cref="Reference"/> of the points. Fronts compare only under the same one.
    /// </param>
    public static double Of(IEnumerable<Vec> points, Vec? reference = null)
    {
        Vec[] all = Checked(points);
        if (all.Length == 0)
        {
            return 0;
        }

        var corner = Require.Finite(reference ?? Reference(all), nameof(reference));
        Require.Count(all[0].Count, corner, nameof(reference));
        return Volume([.. all.Where(point => point.StrictlyDominates(corner))], corner, corner.Count - 1);
    }

    /// <summary>
    /// A corner beyond each objective's worst value by a tenth of its range, or by 1 where it does not vary.
    /// </summary>
    public static Vec Reference(IEnumerable<Vec> points)
    {
        var all = Checked(points);
        Require.That(all.Length > 0, $"A reference needs at least one point.");
        return [.. all[0].Select((_, i) => Beyond(all.Min(point => point[i]), all.Max(point => point[i])))];

        static double Beyond(double best, double worst)
        {
            var margin = worst > best ? (worst - best) / 10 : 1;
            return Math.Max(worst + margin, Math.BitIncrement(worst));
        }
    }

    private static Vec[] Checked(IEnumerable<Vec> points)
    {
        ArgumentNullException.ThrowIfNull(points);
        Vec[] all = [.. points.Select(point => Require.Finite(point))];
        Require.That(
            all.All(point => point.Count == all[0].Count && point.Count > 0),
            $"The points need the same number of objectives, at least 1.");
        return all;
    }

    private static double Volume(Vec[] points, Vec corner, int axis)
    {
        if (axis == 0)
        {
            return points.Select(point => corner[0] - point[0]).DefaultIfEmpty().Max();
        }

        Vec[] sorted = [.. points.OrderBy(point => point[axis])];
        var volume = 0.0;
        var width = 0.0;
        for (var i = 0; i < sorted.Length; i++)
        {
            var next = i + 1 < sorted.Length ? sorted[i + 1] : corner;
            var height = next[axis] - sorted[i][axis];
            width = axis == 1
                ? Math.Max(width, corner[0] - sorted[i][0])
                : Volume(sorted[..(i + 1)], corner, axis - 1);
            volume += height * width;
        }

        return volume;
    }
}
