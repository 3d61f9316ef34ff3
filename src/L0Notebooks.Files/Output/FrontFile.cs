namespace L0Notebooks.Files;

/// <summary>Stores fronts. The file appears whole or not at all.</summary>
public static class FrontFile
{
    /// <summary>Writes CSV: a row for each point, and a column for each variable that any point uses.</summary>
    /// <param name="front">The front.</param>
    /// <param name="path">The file.</param>
    /// <param name="objectives">A name for each fᵢ. By default f1, f2 and so on.</param>
    /// <param name="variables">A name for each variable. By default x0, x1 and so on.</param>
    public static void Save(
        this ParetoFront front,
        string path,
        IReadOnlyList<string>? objectives = null,
        IReadOnlyList<string>? variables = null)
    {
        ArgumentNullException.ThrowIfNull(front);
        Require.That(front.Points.Count > 0, $"A front with no points cannot be saved.");
        var first = front.Points[0];
        var objectiveNames = Names(objectives, first.Multipliers.Count, i => $"f{i + 1}", nameof(objectives));
        var variableNames = Names(variables, first.X.Count, j => $"x{j}", nameof(variables));
        int[] used = [.. front.Points.SelectMany(point => point.Support.Indices).Distinct().Order()];
        string[] header =
        [
            "point", "piece", "size", .. objectiveNames, .. objectiveNames.Select(name => $"multiplier {name}"),
            "gap", "exact", .. used.Select(j => variableNames[j]),
        ];
        var repeated = header.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key;
        Require.That(repeated is null, $"Two columns would be named '{repeated}'.");
        var inPieces = front.Pieces.SelectMany((piece, i) => piece.Points.Select(point => (Piece: i + 1, point)));
        var rows = inPieces.Select((placed, i) => Row(i + 1, placed.Piece, placed.point, used));
        Output.WriteAs(path, name => OutputFile.Csv(name, header, rows));
    }

    private static IReadOnlyList<string> Names(
        IReadOnlyList<string>? given, int count, Func<int, string> usual, string of)
    {
        Require.That(given is null || given.Count == count, $"{given?.Count} names were given for {count} {of}.");
        Require.That(given?.Any(string.IsNullOrWhiteSpace) != true, $"One of the {of} has no name.");
        return given ?? [.. Enumerable.Range(0, count).Select(usual)];
    }

    // On a front by size, the last objective is the size, which has a column already.
    private static object?[] Row(int number, int piece, FrontPoint point, int[] used) =>
    [
        number, piece, point.Size, .. point.Objectives.Take(point.Multipliers.Count), .. point.Multipliers,
        double.IsFinite(point.Gap) ? point.Gap : null, point.IsExact, .. used.Select(j => point.X[j]),
    ];
}
