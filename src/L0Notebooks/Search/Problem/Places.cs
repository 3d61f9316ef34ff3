using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>A point in space for each variable, such that variables far apart barely interact.</summary>
/// <param name="axes">For each axis, every variable's coordinate. They are asked for only if they are needed.</param>
internal sealed class Places(Func<double[][]> axes)
{
    // A cut is tilted by up to this much from square to the longest side, and moved by up to this share of a part.
    private const double Tilt = 0.5, Shift = 0.25;

    private readonly Lazy<double[][]> coordinates = new(axes);

    /// <summary>
    /// All the variables in compact parts, each ascending and with about so many in use. The cuts are random, so that
    /// neighbours which are parted once are together another time.
    /// </summary>
    public int[][] Parts(double[] x, int inUseEach, Generator random)
    {
        var count = (Indices.NonZero(x).Length + inUseEach - 1) / inUseEach;
        return [.. Cut(Indices.All(x.Length), count, x, random)];
    }

    private List<int[]> Cut(int[] variables, int count, double[] x, Generator random)
    {
        var used = Array.FindAll(variables, j => x[j] != 0);
        if (count <= 1 || used.Length <= 1)
        {
            return [[.. variables.Order()]];
        }

        var direction = Across(used, random);
        int[] ordered = [.. variables.OrderBy(j => coordinates.Value.Zip(direction, (axis, d) => d * axis[j]).Sum())];
        var before = count / 2;
        var share = (before + Shift * (2 * random.Uniform() - 1)) / count;
        var cut = Indices.Where(ordered.Length, i => x[ordered[i]] != 0)[(int)(share * used.Length)];
        return [.. Cut(ordered[..cut], before, x, random), .. Cut(ordered[cut..], count - before, x, random)];
    }

    private double[] Across(int[] used, Generator random)
    {
        var sides = Array.ConvertAll(coordinates.Value, axis => axis.Pick(used).Max() - axis.Pick(used).Min());
        var longest = Array.IndexOf(sides, sides.Max());
        var direction = new double[sides.Length];
        for (var axis = 0; axis < direction.Length; axis++)
        {
            direction[axis] = axis == longest ? 1 : Tilt * (2 * random.Uniform() - 1);
        }

        return direction;
    }
}
