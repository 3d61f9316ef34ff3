namespace L0Notebooks;

/// <summary>
/// Groups of variables and what using them costs. Within a group in use every variable is free to come in, so a
/// region with groups must have no floor.
/// </summary>
/// <param name="GroupOf">Each variable's group, counted from 0.</param>
/// <param name="Cost">The size of a choice of groups. It must not rise when a group is taken out.</param>
/// <param name="Bundles">Sets of groups in use that save more together than apart.</param>
internal sealed record Grouping(
    int[] GroupOf, Func<bool[], double> Cost, Func<bool[], IEnumerable<int[]>>? Bundles = null)
{
    public int Count { get; } = GroupOf.Length > 0 ? GroupOf.Max() + 1 : 0;

    /// <summary>Whether dropping any one group saves as much as dropping any other.</summary>
    public bool AreAlike { get; init; }

    /// <summary>Each group's variables.</summary>
    public ILookup<int, int> Members { get; } = Enumerable.Range(0, GroupOf.Length).ToLookup(j => GroupOf[j]);

    /// <summary>Groups by label, each counting as one.</summary>
    public static Grouping Counted(IEnumerable<int> labels)
    {
        var numbers = labels.Distinct().Index().ToDictionary(label => label.Item, label => label.Index);
        return new([.. labels.Select(label => numbers[label])], used => used.AsSpan().Count(true));
    }

    /// <summary>For each group, whether x uses it.</summary>
    public bool[] Used(Region region, double[] x)
    {
        var used = new bool[Count];
        foreach (var j in region.Counted(x))
        {
            used[GroupOf[j]] = true;
        }

        return used;
    }

    /// <summary>The region with the groups that x does not use shut.</summary>
    public Region Within(Region region, double[] x)
    {
        var used = Used(region, x);
        return region.Only(j => used[GroupOf[j]]);
    }
}
