namespace L0Notebooks;

/// <summary>A part of a front that lies on one support, or with groups on one choice of them.</summary>
public sealed record FrontPiece
{
    internal FrontPiece(IEnumerable<FrontPoint> points) => Points = [.. points];

    /// <summary>Its points, by increasing first objective.</summary>
    public ValueList<FrontPoint> Points { get; }

    /// <summary>The coordinates that its first point uses.</summary>
    public Support Support => Points[0].Support;

    /// <inheritdoc cref="FrontPoint.Size"/>
    public int Size => Points[0].Size;
}

/// <summary>Points of which none dominates another.</summary>
public sealed record ParetoFront
{
    internal ParetoFront(IEnumerable<FrontPoint> nonDominated) =>
        Points = [.. nonDominated.OrderBy(point => point.Objectives[0])];

    /// <summary>The points, by increasing first objective.</summary>
    public ValueList<FrontPoint> Points { get; }

    /// <summary>
    /// The points by support. With two objectives a piece is an unbroken stretch, so a support can have several.
    /// </summary>
    public ValueList<FrontPiece> Pieces => Points is [{ Objectives.Count: 2 }, ..]
        ? [.. Stretches().Select(stretch => new FrontPiece(stretch))]
        : [.. Points.GroupBy(point => point.Units).Select(support => new FrontPiece(support))];

    /// <summary>Whether every point <see cref="FrontPoint.IsExact"/>.</summary>
    public bool IsExact => Points.All(point => point.IsExact);

    /// <summary>
    /// For a front that refined itself, how far it may be from complete: whatever is attainable, some point here is
    /// no worse in any objective by more than this share of its range. That holds if the points are exact, and is
    /// otherwise an estimate.
    /// </summary>
    public double? Uncertainty { get; internal init; }

    /// <summary>Whether a notebook's interrupt cut its refinement short.</summary>
    public bool IsInterrupted { get; internal init; }

    /// <summary>The volume that the front dominates, as <see cref="L0Notebooks.Hypervolume.Of"/> defines it.</summary>
    public double Hypervolume(Vec? reference = null) =>
        L0Notebooks.Hypervolume.Of(Points.Select(point => point.Objectives), reference);

    /// <summary>The points that keep some limits.</summary>
    /// <param name="limits">The most that each objective may be. Infinity leaves one free.</param>
    /// <param name="maxSize">The most variables or groups in use.</param>
    /// <exception cref="InfeasibleException">No point keeps them.</exception>
    public ParetoFront Within(Vec? limits = null, int maxSize = int.MaxValue)
    {
        Require.AtLeast(0, maxSize);
        if (limits is not null && Points.Count > 0)
        {
            Require.Count(Points[0].Objectives.Count, limits);
            Require.That(!limits.Any(double.IsNaN), $"A limit is NaN.");
        }

        var kept = new ParetoFront(Points.Where(point => point.Size <= maxSize && KeepsLimits(point)));
        return kept.Points.Count > 0
            ? kept
            : throw new InfeasibleException($"None of the front's {Points.Count} points is within the limits.");

        bool KeepsLimits(FrontPoint point) => limits is null || (point.Objectives - limits).Max() <= 0;
    }

    /// <summary>
    /// The point where the front bulges most: the least sum of the objectives, each as a share of its range here.
    /// With two objectives it is the point furthest below the line between the ends.
    /// </summary>
    public FrontPoint Knee()
    {
        Require.That(Points.Count > 0, $"A front with no points has no knee.");
        Vec ranges = [.. Points[0].Objectives.Select((_, i) => Points.Max(Of(i)) - Points.Min(Of(i)))];
        Vec weights = [.. ranges.Select(range => range > 0 ? 1 / range : 0)];
        return Points.MinBy(point => weights.Dot(point.Objectives - Points[0].Objectives))!;

        static Func<FrontPoint, double> Of(int objective) => point => point.Objectives[objective];
    }

    private List<List<FrontPoint>> Stretches()
    {
        var stretches = new List<List<FrontPoint>>();
        foreach (var point in Points)
        {
            if (stretches.Count == 0 || !stretches[^1][0].Units.Equals(point.Units))
            {
                stretches.Add([]);
            }

            stretches[^1].Add(point);
        }

        return stretches;
    }
}
