namespace L0Notebooks;

/// <summary>One point of a front.</summary>
public sealed record FrontPoint
{
    internal FrontPoint(Iterate at, Vec setting, StopReason reason)
    {
        X = at.X;
        Objectives = at.Objectives;
        Setting = setting;
        Reason = reason;
        Guarantee = at.Claim!.Kind;
    }

    /// <summary>The variables.</summary>
    public Vec X { get; }

    /// <summary>Each fᵢ(x) + λ‖x‖₀.</summary>
    public Vec Objectives { get; }

    /// <summary>‖x‖₀.</summary>
    public int Size => L0.Norm(X);

    /// <summary>The weights or the reference point that led here.</summary>
    public Vec Setting { get; }

    /// <summary>Why the run that found it stopped.</summary>
    public StopReason Reason { get; }

    /// <summary>
    /// What an exact minimiser of that setting's scalarisation is. The reason tells how nearly one was reached.
    /// </summary>
    public ParetoKind Guarantee { get; }
}

/// <summary>Points of which none dominates another.</summary>
public sealed record ParetoFront
{
    internal ParetoFront(IEnumerable<FrontPoint> points)
    {
        var nonDominated = points.DistinctBy(point => point.X).NonDominated(point => point.Objectives);
        Points = [.. nonDominated.OrderBy(point => point.Objectives[0])];
    }

    /// <summary>The points, by increasing first objective.</summary>
    public ValueList<FrontPoint> Points { get; }

    /// <summary>The volume that the front dominates, as <see cref="L0Notebooks.Hypervolume.Of"/> defines it.</summary>
    public double Hypervolume(Vec? reference = null) =>
        L0Notebooks.Hypervolume.Of(Points.Select(point => point.Objectives), reference);
}
