// Cong, Ding, Mordukhovich, Nguyen and Zhao: the projection Ĩ of Section 4.
namespace L0Notebooks;

/// <summary>The coordinates in use at a point, and the subspace that they span.</summary>
public sealed record Support
{
    private Support(int dimension, IEnumerable<int> ascending)
    {
        Dimension = dimension;
        Indices = new([.. ascending]);
    }

    /// <summary>The number of coordinates of the whole space.</summary>
    public int Dimension { get; }

    /// <summary>The coordinates in use, counted from 0, in ascending order.</summary>
    public ValueList<int> Indices { get; }

    /// <summary>How many coordinates are in use.</summary>
    public int Count => Indices.Count;

    /// <summary>The coordinates of x that exceed the tolerance in size.</summary>
    public static Support Of(Vec x, double zeroTolerance = 0)
    {
        var snapped = L0.Snap(x, zeroTolerance);
        return new(x.Count, Enumerable.Range(0, x.Count).Where(i => snapped[i] != 0));
    }

    /// <summary>Whether a coordinate is in use.</summary>
    public bool Contains(int index) => Array.BinarySearch(Indices.Raw, index) >= 0;

    /// <summary>Whether the other support uses every coordinate that this one does.</summary>
    public bool IsSubsetOf(Support other)
    {
        ArgumentNullException.ThrowIfNull(other);
        Require.That(
            other.Dimension == Dimension,
            $"The supports lie in spaces of {Dimension} and {other.Dimension} coordinates.");
        return Indices.All(other.Contains);
    }

    /// <summary>The coordinates not in use, whose projection is I − Ĩ.</summary>
    public Support Complement() => new(Dimension, Enumerable.Range(0, Dimension).Where(i => !Contains(i)));

    /// <summary>Ĩv: v with 0 in each coordinate that is not in use.</summary>
    public Vec Project(Vec v)
    {
        Require.Count(Dimension, v);
        var projected = new double[Dimension];
        foreach (var i in Indices.Raw)
        {
            projected[i] = v[i];
        }

        return Vec.Own(projected);
    }

    /// <summary>The first indices.</summary>
    public override string ToString() => $"{Indices} of {Dimension}";
}
