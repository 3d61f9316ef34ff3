using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace L0Notebooks.Files;

/// <summary>Reads Excel's workbooks.</summary>
internal static class Workbook
{
    // Empty cells take memory but no room in the file, so a sheet's span is limited by the file's size.
    private const long MostCells = 200_000_000;
    private const long CellsOfAnyFile = 1_000_000;
    private const long CellsPerByte = 100;

    /// <summary>Whether a file starts as a zip archive (.xlsx) or a compound document (.xls) does.</summary>
    public static bool Recognises(byte[] start) =>
        start is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The rows as text, whose numbers have the given decimal mark.</summary>
    public static Row[] FirstSheet(Stream stream, char mark, List<string> warnings)
    {
        try
        {
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using var reader = ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true });
            var mostCells = Math.Min(MostCells, CellsOfAnyFile + CellsPerByte * stream.Length);
            Input.Check(
                (long)reader.RowCount * reader.FieldCount <= mostCells,
                $"the sheet spans {reader.RowCount} rows and {reader.FieldCount} columns, " +
                $"too many for a file of this size.");
            if (reader.ResultsCount > 1)
            {
                warnings.Add(
                    $"The workbook has {reader.ResultsCount} sheets; only the first, '{reader.Name}', was read.");
            }

            var rows = new List<Row>();
            for (var line = 1; reader.Read(); line++)
            {
                var cells = Enumerable.Range(0, reader.FieldCount).Select(i => Cell(reader.GetValue(i), mark));
                rows.Add(new(line, [.. cells]));
            }

            return [.. rows.Where(row => row.Filled > 0)];
        }
        catch (Exception e) when (e is not OutOfMemoryException && e.Source != typeof(Workbook).Assembly.GetName().Name)
        {
            // The workbook library reports damage with every kind of exception.
            throw new InvalidDataException(
                $"this is not a workbook that can be read: it may be truncated, corrupt or protected ({e.Message})", e);
        }
    }

    private static string Cell(object? value, char mark) => value is double number
        ? number.ToString(CultureInfo.InvariantCulture).Replace('.', mark)
        : Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "";
}
