namespace L0Notebooks.Files;

/// <summary>A row that is not empty, with its cells trimmed and the line of the file that it starts on.</summary>
internal sealed record Row(int Line, string[] Cells)
{
    public int Filled => Cells.Count(cell => cell.Length > 0);
}

/// <summary>The rows of a delimited text file or of a workbook's first sheet.</summary>
/// <param name="All">The rows.</param>
/// <param name="Delimiter">The delimiter; none for a workbook, whose decimal mark need not be guessed.</param>
internal sealed record Rows(Row[] All, char? Delimiter)
{
    public static Rows Read(Stream stream, DataOptions options, List<string> warnings, CancellationToken token)
    {
        var start = Input.Peek(stream, "MATLAB".Length).Start;
        Input.Check(!start.AsSpan().SequenceEqual("MATLAB"u8), $"this is a MAT-file, not a table.");
        if (Workbook.Recognises(start))
        {
            return new(Workbook.FirstSheet(stream, options.DecimalMark ?? '.', warnings), null);
        }

        var text = Text.Read(stream, options.Encoding, warnings);
        return DelimitedText.Read(text, options.DecimalMark, token);
    }
}
