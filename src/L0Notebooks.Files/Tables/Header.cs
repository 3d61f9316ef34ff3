using System.Globalization;

namespace L0Notebooks.Files;

/// <summary>Finds where a table starts among a file's rows, and whether its first row names the columns.</summary>
internal static class Header
{
    // The usual width of a row is the median of this many.
    private const int SampleRows = 1000;

    // A known name further down than this is taken for data.
    private const int MostTitleRows = 50;

    /// <summary>The index of the table's first row. A name that is <paramref name="known"/> marks it.</summary>
    public static int FindTop(Row[] all, string? known, CancellationToken token)
    {
        // A title fills fewer cells than the rows of the table do, though a header may leave one empty.
        int[] widths = [.. all.Take(SampleRows).Select(row => row.Filled).Order()];
        var usualWidth = widths[widths.Length / 2];
        var leastWidth = usualWidth <= 2 ? usualWidth : usualWidth - 1;

        var named = Array.FindIndex(all, 0, Math.Min(all.Length, MostTitleRows), IsKnownHeader);
        if (named >= 0)
        {
            return named;
        }

        var top = Array.FindIndex(all, row => IsWide(row) && !IsComment(row));
        Input.Check(top >= 0, $"no row looks like the start of a table.");
        var mayBeTitle = usualWidth == 1 && !HasKnownName(all[top]);
        return mayBeTitle && IsTitleOfOneColumn(all, top, token) ? top + 1 : top;

        bool IsWide(Row row) => row.Filled >= leastWidth;
        bool HasKnownName(Row row) => row.Cells.Any(cell => Matches(cell, known));
        bool IsKnownHeader(Row row) => IsWide(row) && HasKnownName(row) && !IsNumeric(row);
        bool IsComment(Row row) => row.Cells[0].StartsWith('#') && row != all[^1];
    }

    /// <summary>Whether a header's cell is this name, in any letter case. NumPy writes it as a comment.</summary>
    public static bool Matches(string cell, string? name)
    {
        if (name is null)
        {
            return false;
        }

        return cell.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)
            || cell.Equals($"# {name.Trim()}", StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Whether a row holds numbers only, and so is no header.</summary>
    public static bool IsNumeric(Row row) => row.Cells.All(IsNumberOrMissing) && !CountsFromZero(row);

    /// <summary>The name of a column that has none.</summary>
    public static string Numbered(int column) => column.ToString(CultureInfo.InvariantCulture);

    /// <summary>What to tell the user where the table's first row could have been read the other way.</summary>
    public static string? Doubt(Row first)
    {
        if (IsNumeric(first))
        {
            return first.Cells.Length > 1
                ? $"Line {first.Line} holds only numbers, so it was taken for data, and the columns are named from 0."
                : null;
        }

        var numbers = first.Cells.Count(Numerals.Point.IsNumber);
        return numbers > 0 && !first.Cells.Contains("0")
            ? $"Line {first.Line} was taken for the header, although {numbers} of its cells are numbers."
            : null;
    }

    // With one column a title is as wide as the header, so it shows only as two rows of text above numbers.
    private static bool IsTitleOfOneColumn(Row[] all, int top, CancellationToken token)
    {
        var startsWithTwoTexts = top + 1 < all.Length && !IsNumeric(all[top]) && !IsNumeric(all[top + 1]);
        return startsWithTwoTexts && all.Cancellable(token).Count(IsNumeric) > all.Length / 2;
    }

    private static bool IsNumberOrMissing(string cell) =>
        Numerals.IsMissing(cell) || Numerals.Point.IsNumber(cell) || Numerals.Comma.IsNumber(cell);

    // pandas names unnamed columns 0, 1, 2 and so on, which is a header although it is all numbers.
    private static bool CountsFromZero(Row row)
    {
        var filled = row.Cells.Where(cell => cell.Length > 0);
        return row.Filled > 2 && filled.Index().All(cell => cell.Item == Numbered(cell.Index));
    }
}
