namespace L0Notebooks.Proton;

/// <summary>The order in which a layer's spots are delivered.</summary>
internal static class ScanPath
{
    // Positions that agree to this many decimals of a mm lie on one line.
    private const int Decimals = 2;

    /// <summary>Line by line, each in the direction opposite to the one before.</summary>
    public static T[] Through<T>(IEnumerable<T> spots, Func<T, Spot> spotOf, bool linesAlongX)
    {
        var lines = spots.GroupBy(Across).OrderBy(line => line.Key);
        return [.. lines.SelectMany((line, i) => i % 2 == 0 ? line.OrderBy(Along) : line.OrderByDescending(Along))];

        double Along(T own) => linesAlongX ? spotOf(own).X : spotOf(own).Y;

        double Across(T own) => Math.Round(linesAlongX ? spotOf(own).Y : spotOf(own).X, Decimals);
    }
}
