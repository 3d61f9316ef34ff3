namespace L0Notebooks.Proton;

/// <summary>A layer that a control point may have, with the lattice's spots in it.</summary>
/// <param name="layer">The layer.</param>
/// <param name="spots">Its spots, with no weight. There is one at least.</param>
internal sealed class Choice(Layer layer, Atom[] spots)
{
    /// <summary>The control point, counted from 0 through all the arcs.</summary>
    public int Point { get; } = layer.Beam - 1;

    public Layer Layer { get; } = layer;

    public Atom[] Spots { get; } = spots;

    /// <summary>The depth in water of its peak, behind any range shifter.</summary>
    public double Depth { get; } = spots[0].Level - layer.RangeShifter;
}
