namespace L0Notebooks.Files;

/// <summary>A column of the design matrix.</summary>
internal sealed record Predictor(string Name, double[] Values);

/// <summary>Turns a table's columns of text into numbers.</summary>
internal static class Columns
{
    // Text with a level for most rows is an identifier, but in a small table a few levels always pass.
    private const int LevelsOfAnyTable = 12;
    private const int MostLevels = 1000;

    /// <summary>A column of numbers as it is; or a column of text as indicators, with all its levels' names.</summary>
    public static (Predictor[] Predictors, string[] Levels) Encode(
        Table table, int column, bool allLevels, List<string> warnings)
    {
        var header = table.Names[column];
        if (Levels(table, column, warnings) is not { } levels)
        {
            return ([new(header, Numbers(table, column))], []);
        }

        var indicated = allLevels ? levels : levels[1..];
        var indicators = indicated.Select(level => new Predictor(Name(level), Indicator(table, column, level)));
        return ([.. indicators], [.. levels.Select(Name)]);

        string Name(string level) => $"{header}={level}";
    }

    public static Response Response(Table table, int column, List<string> warnings)
    {
        if (Levels(table, column, warnings) is not { } levels)
        {
            return new(Numbers(table, column), Family.Gaussian);
        }

        Input.Check(
            levels.Length == 2,
            $"the response '{table.Names[column]}' is text with {levels.Length} levels, " +
            $"such as '{Text.Short(levels[0])}'; it must be numbers or two classes.");
        warnings.Add(
            "The response has two classes, so the fit is logistic, " +
            $"for the probability of '{levels[1]}' against '{levels[0]}'.");
        return new(Indicator(table, column, levels[1]), Family.Logistic);
    }

    /// <summary>The column that a fitted model knows by this name, given the levels that it has seen.</summary>
    public static double[] Named(Table table, string name, HashSet<string> seen)
    {
        var category = table.Has(name) ? null : CategoryOf(table, name);
        var column = table.Find(category ?? name);
        foreach (var row in table.Body)
        {
            var isMissing = Numerals.IsMissing(table.Cell(row, column));
            Input.Check(!isMissing, $"{table.Place(row, column)} has a missing value.");
        }

        if (category is null)
        {
            return Numbers(table, column);
        }

        // The model's spelling of "Header=", which may differ from the table's in letter case.
        var prefix = name[..(category.Length + 1)];
        foreach (var row in table.Body)
        {
            var level = table.Cell(row, column);
            Input.Check(
                seen.Count == 0 || seen.Contains(prefix + level),
                $"{table.Place(row, column)} holds '{Text.Short(level)}', a level that the model was not fitted to.");
        }

        return Indicator(table, column, name[prefix.Length..]);
    }

    public static double[] Numbers(Table table, int column) =>
        Array.ConvertAll(table.Body, row => table.Number(row, column));

    private static double[] Indicator(Table table, int column, string level) =>
        Array.ConvertAll(table.Body, row => table.Cell(row, column) == level ? 1.0 : 0);

    // The header in "Header=level". Either may hold an equals sign, so the longest that fits is taken.
    private static string? CategoryOf(Table table, string indicator) => table.Names
        .Where(header => indicator.StartsWith($"{header}=", StringComparison.OrdinalIgnoreCase))
        .MaxBy(header => header.Length);

    // Null for a column meant as numbers, so that a stray word in it is an error and not a category.
    private static string[]? Levels(Table table, int column, List<string> warnings)
    {
        var name = table.Names[column];
        var cells = table.Body.Select(row => table.Cell(row, column));
        var half = (table.Body.Length + 1) / 2;
        var numbers = cells.Where(cell => table.Numerals.IsNumber(cell) || Numerals.IsNearlyNumber(cell));
        if (numbers.Take(half).Count() == half)
        {
            return null;
        }

        string[] levels = [.. cells.Distinct().Order(StringComparer.Ordinal)];
        Input.Check(
            levels.Length <= Math.Clamp(table.Body.Length / 2, LevelsOfAnyTable, MostLevels),
            $"column '{name}' is text with {levels.Length} different values, such as '{Text.Short(levels[0])}', " +
            $"so it is no category. Leave it out with --ignore.");
        warnings.AddRange(Doubts(name, levels));
        return levels;
    }

    private static IEnumerable<string> Doubts(string name, string[] levels)
    {
        var ignoringCase = levels.GroupBy(level => level, StringComparer.OrdinalIgnoreCase);
        if (ignoringCase.FirstOrDefault(same => same.Count() > 1) is { } alike)
        {
            yield return $"Column '{name}' has the levels '{string.Join("' and '", alike)}', which were kept apart.";
        }

        if (levels.FirstOrDefault(LooksMeasured) is { } measured)
        {
            yield return $"Column '{name}' was taken for a category, " +
                $"although levels such as '{Text.Short(measured)}' look like measurements.";
        }
    }

    private static bool LooksMeasured(string level) =>
        level is [>= '0' and <= '9', ..] or ['<' or '>', >= '0' and <= '9', ..];
}
