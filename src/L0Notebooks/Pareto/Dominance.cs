// Cong, Ding, Mordukhovich, Nguyen and Zhao: Definition 4.1, with the strict inequality that it omits.
namespace L0Notebooks;

/// <summary>The Pareto order on vectors of objective values, all of which are minimised.</summary>
public static class Dominance
{
    /// <summary>Whether a is nowhere above b and somewhere below it.</summary>
    public static bool Dominates(this Vec a, Vec b)
    {
        Require.Finite(a);
        Require.Count(a.Count, Require.Finite(b), nameof(b));
        return Beats(a, b);
    }

    /// <summary>
    /// Whether a is below b in every objective. A point that nothing strictly dominates is weakly Pareto optimal.
    /// </summary>
    public static bool StrictlyDominates(this Vec a, Vec b) =>
        a.Dominates(b) && a.Zip(b).All(pair => pair.First < pair.Second);

    /// <summary>
    /// The items that no other item dominates, in their original order. Items with equal values are all kept.
    /// </summary>
    /// <param name="items">A finite sequence, which is read at once.</param>
    /// <param name="objectives">An item's objective values.</param>
    public static ValueList<T> NonDominated<T>(this IEnumerable<T> items, Func<T, Vec> objectives)
    {
        ArgumentNullException.ThrowIfNull(items);
        ArgumentNullException.ThrowIfNull(objectives);
        var kept = new List<(T Item, Vec Values)>();
        foreach (var item in items)
        {
            var values = Require.Finite(objectives(item), nameof(objectives));
            Require.Count(kept.Count == 0 ? values.Count : kept[0].Values.Count, values, nameof(objectives));
            if (!kept.Exists(other => Beats(other.Values, values)))
            {
                kept.RemoveAll(other => Beats(values, other.Values));
                kept.Add((item, values));
            }
        }

        return new([.. kept.Select(pair => pair.Item)]);
    }

    /// <summary>The vectors that no other one dominates, in their original order.</summary>
    public static ValueList<Vec> NonDominated(this IEnumerable<Vec> points) => points.NonDominated(point => point);

    private static bool Beats(Vec a, Vec b) => IsNowhereAbove(a, b) && a != b;

    internal static bool IsNowhereAbove(Vec a, Vec b)
    {
        for (var i = 0; i < a.Count; i++)
        {
            if (a[i] > b[i])
            {
                return false;
            }
        }

        return true;
    }
}
