// Dächert and Teichert: the hyperboxing algorithm, with the local bounds of Klamroth, Lacour and Vanderpooten.
using static L0Notebooks.Dominance;

namespace L0Notebooks;

/// <summary>
/// Where points of a front may still lie: below an upper corner, which no known point dominates, and above a lower
/// corner, which no search has shown to be out of reach. A box is as large as its shortest edge.
/// </summary>
internal sealed record Unexplored
{
    private readonly Vec ranges;
    private readonly Vec[] lowers;
    private readonly Box[] boxes;

    /// <summary>All that lies above the ideal point, with edges measured as shares of some ranges.</summary>
    public Unexplored(Vec ideal, Vec ranges)
        : this(ranges, [ideal], [new(ideal, Vec.Filled(ideal.Count, double.PositiveInfinity), double.PositiveInfinity)])
    {
    }

    private Unexplored(Vec ranges, Vec[] lowers, Box[] boxes)
    {
        this.ranges = ranges;
        this.lowers = lowers;
        this.boxes = boxes;
    }

    /// <summary>The size of the largest box.</summary>
    public double Size => boxes.Select(box => box.Size).Append(0).Max();

    /// <summary>The middle of the largest box, which is infinite along an edge with no end.</summary>
    public Vec Middle
    {
        get
        {
            var (lower, upper, _) = boxes.MaxBy(box => box.Size)!;
            return lower + 0.5 * (upper - lower);
        }
    }

    /// <summary>What is left once a point is known, and that nothing lies strictly below a corner.</summary>
    public Unexplored Without(Vec point, Vec corner)
    {
        var isRaised = lowers.ToLookup(lower => IsBelow(lower, corner));
        Vec[] keptLowers = [.. isRaised[false]];
        var newLowers = Split(isRaised[true], corner, keptLowers, (a, b) => IsNowhereAbove(b, a));
        Vec[] allLowers = [.. keptLowers, .. newLowers.Where(lower => lower.IsFinite)];

        var isCut = boxes.ToLookup(box => IsBelow(point, box.Upper));
        Vec[] keptUppers = [.. isCut[false].Select(box => box.Upper)];
        var newUppers = Split(isCut[true].Select(box => box.Upper), point, keptUppers, IsNowhereAbove);
        var keptBoxes = isCut[false].Select(box => IsBelow(box.Lower, corner) ? Largest(box.Upper) : box);
        return new(ranges, allLowers, [.. keptBoxes, .. newUppers.Select(Largest)]);

        Box Largest(Vec upper) => allLowers.Select(lower => new Box(lower, upper, Edge(lower, upper)))
            .MaxBy(box => box.Size)!;
    }

    // Each corner gives way to one for each coordinate, moved to the cut. Those within another are left out.
    private static Vec[] Split(IEnumerable<Vec> corners, Vec cut, Vec[] others, Func<Vec, Vec, bool> isWithin)
    {
        Vec[] moved = [.. corners.SelectMany(corner => cut.Select((_, i) => Moved(corner, i))).Distinct()];
        return Array.FindAll(moved, one => !moved.Concat(others).Any(other => IsRedundant(one, other)));

        Vec Moved(Vec corner, int i) => [.. corner.Select((value, j) => j == i ? cut[j] : value)];
        bool IsRedundant(Vec one, Vec other) => !ReferenceEquals(one, other) && isWithin(one, other);
    }

    private static bool IsBelow(Vec a, Vec b) => Enumerable.Range(0, a.Count).All(i => a[i] < b[i]);

    private double Edge(Vec lower, Vec upper)
    {
        var shortest = double.PositiveInfinity;
        for (var i = 0; i < ranges.Count; i++)
        {
            shortest = Math.Min(shortest, (upper[i] - lower[i]) / ranges[i]);
        }

        return shortest;
    }

    /// <summary>An upper corner, and the lower one with which it makes the largest box.</summary>
    private sealed record Box(Vec Lower, Vec Upper, double Size);
}
