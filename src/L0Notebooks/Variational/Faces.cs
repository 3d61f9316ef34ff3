namespace L0Notebooks;

/// <summary>φ(y) = the largest normalₖ·y − offsetₖ. No normal is negative anywhere, and each sums to 1.</summary>
internal sealed record Faces(ValueList<Vec> Normals, Vec Offsets)
{
    public int Count => Offsets.Count;

    /// <summary>Each face's affine function at y.</summary>
    public Vec Excess(Vec y) => [.. Normals.Select((normal, k) => normal.Dot(y) - Offsets[k])];

    public double Value(Vec y) => y.IsFinite ? Excess(y).Max() : double.PositiveInfinity;

    /// <summary>How far the largest face is above their mean under some shares.</summary>
    public double Imbalance(Vec y, Vec shares) => Value(y) - shares.Dot(Excess(y));

    /// <summary>The weight of each objective, where the faces have these shares.</summary>
    public Vec Weights(Vec shares) => Vec.Mix(shares, k => Normals[k]);

    /// <summary>The faces of y ↦ φ(y + shift), less a constant that would only cost its differences digits.</summary>
    public Faces Shifted(Vec shift)
    {
        var offsets = -Excess(shift);
        return this with { Offsets = offsets - Vec.Filled(Count, offsets.Min()) };
    }
}
