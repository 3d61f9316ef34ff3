using L0Notebooks.Numerics;

namespace L0Notebooks.Files;

/// <summary>Named columns of text, found among a file's rows.</summary>
internal sealed record Table(string[] Names, Row[] Body, Numerals Numerals, CancellationToken Token)
{
    /// <summary>Finds the table. A column name that is <paramref name="known"/> marks its header.</summary>
    public static Table Read(
        Stream stream, DataOptions options, string? known, List<string> warnings, CancellationToken token)
    {
        var (all, delimiter) = Rows.Read(stream, options, warnings, token);
        Input.Check(all.Length > 0, $"the file holds no rows.");
        var top = Header.FindTop(all, known, token);
        var first = all[top];
        if (top > 0)
        {
            warnings.Add($"What stands above line {first.Line} was taken for a title and left out.");
        }

        if (Header.Doubt(first) is { } doubt)
        {
            warnings.Add(doubt);
        }

        var headed = !Header.IsNumeric(first);
        var rows = headed ? all[(top + 1)..] : all[top..];
        Input.Check(rows.Length > 0, $"there is a header in line {first.Line} but no data below it.");
        var scan = rows.Cancellable(token);
        var header = headed ? Aligned(first.Cells, scan) : [.. first.Cells.Select((_, i) => Header.Numbered(i))];
        var width = Width(header, scan);
        var used = UsedColumns(header[..width], scan, headed, warnings);
        var names = NamesOf(header, used);
        var body = used.Length == width ? rows : [.. scan.Select(row => OnColumns(row, used))];
        var numerals = options.DecimalMark is null && delimiter is { } between
            ? Numerals.Of(body.Cancellable(token), between)
            : new(options.DecimalMark ?? '.');
        return new(names, body, numerals, token);
    }

    /// <summary>Whether a column has this name, in any letter case.</summary>
    public bool Has(string name) => Names.Contains(name, StringComparer.OrdinalIgnoreCase);

    /// <summary>The column with a name, in the same letter case if there is a choice.</summary>
    public int Find(string name)
    {
        var exact = Array.IndexOf(Names, name.Trim());
        if (exact >= 0)
        {
            return exact;
        }

        var found = Indices.Where(Names.Length, i => Header.Matches(Names[i], name));
        Input.Check(
            found.Length < 2,
            $"{found.Length} columns are named '{name}' but for their letter case. Give the name exactly.");
        Input.Check(
            found.Length > 0,
            $"there is no column named '{name}'. The nearest is '{Text.Short(Text.Nearest(name, Names) ?? "")}'.");
        return found[0];
    }

    /// <summary>Every pass over a column gets its cells here, so this is where the token is checked.</summary>
    public string Cell(Row row, int column)
    {
        Token.ThrowIfCancellationRequested();
        return row.Cells[column];
    }

    public double Number(Row row, int column)
    {
        var cell = Cell(row, column);
        var value = Numerals.Parse(cell) ?? double.NaN;
        Input.Check(
            double.IsFinite(value),
            $"{Place(row, column)} holds '{Text.Short(cell)}', which is not a plain finite number.");
        return value;
    }

    /// <summary>Where a cell is, for a message.</summary>
    public string Place(Row row, int column) => $"row {row.Line}, column '{Names[column]}'";

    public Table OnRows(int[] rows) => this with { Body = Array.ConvertAll(rows, i => Body[i]) };

    // R leaves the column of row names out of the header.
    private static string[] Aligned(string[] header, IEnumerable<Row> rows)
    {
        var isOneShort = rows.All(row => row.Cells.Length == header.Length + 1)
            && rows.Any(row => row.Cells[^1].Length > 0);
        if (!isOneShort)
        {
            return header;
        }

        var hasRowNames = rows.DistinctBy(row => row.Cells[0]).Count() == rows.Count();
        Input.Check(
            hasRowNames,
            $"the header has {header.Length} cells, but the rows below it have {header.Length + 1}.");
        return ["", .. header];
    }

    // The columns up to the last that has a name. Every row must reach it, and hold nothing beyond it.
    private static int Width(string[] header, IEnumerable<Row> rows)
    {
        var width = Array.FindLastIndex(header, name => name.Length > 0) + 1;
        foreach (var row in rows)
        {
            Input.Check(
                row.Cells.Length >= width && row.Cells.Skip(width).All(cell => cell.Length == 0),
                $"line {row.Line} has {row.Cells.Length} cells, but the table has {width} columns.");
        }

        return width;
    }

    // All but the empty columns and the row names.
    private static int[] UsedColumns(string[] header, IEnumerable<Row> rows, bool headed, List<string> warnings)
    {
        var filled = Indices.Where(header.Length, i => IsNamed(i) || HasData(i));
        if (filled.Length > 1 && header[filled[0]] is "" or "Unnamed: 0")
        {
            warnings.Add("The first column has no name, so it was taken for row names and left out.");
            return filled[1..];
        }

        return filled;

        bool IsNamed(int column) => headed && header[column].Length > 0;
        bool HasData(int column) => rows.Any(row => row.Cells[column].Length > 0);
    }

    private static string[] NamesOf(string[] header, int[] used)
    {
        foreach (var column in used)
        {
            Input.Check(header[column].Length > 0, $"column {column + 1} holds data but has no name.");
        }

        var names = Array.ConvertAll(used, column => header[column]);
        foreach (var (name, count) in names.CountBy(name => name))
        {
            Input.Check(count == 1, $"{count} columns are named '{name}'.");
        }

        return names;
    }

    private static Row OnColumns(Row row, int[] columns) =>
        row with { Cells = Array.ConvertAll(columns, column => row.Cells[column]) };
}
