using System.Globalization;

namespace L0Notebooks.Files;

/// <summary>The lines of a Matrix Market file: its banner, then those that hold numbers.</summary>
internal sealed class MatrixMarketLines(TextReader reader)
{
    // A row, a column and a value.
    private const int MostNumbers = 3;

    private readonly double[] numbers = new double[MostNumbers];

    /// <summary>The number of the line last read, from 1.</summary>
    public int Number { get; private set; }

    public string[] Banner()
    {
        var line = Line(comments: true) ?? "";
        return line.ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
    }

    public bool AtEnd() => Line(comments: false) is null;

    /// <summary>The numbers of the next line, which the next call overwrites.</summary>
    public ReadOnlySpan<double> Next(int count)
    {
        var line = Line(comments: false) ?? throw new EndOfStreamException();
        var values = numbers.AsSpan(0, count);
        Input.Check(TryParse(line, values), $"line {Number} should hold {count} numbers, but is '{Text.Short(line)}'.");
        return values;
    }

    private static bool TryParse(ReadOnlySpan<char> line, Span<double> values)
    {
        // The spare place shows that a line has too many words.
        Span<Range> words = stackalloc Range[MostNumbers + 1];
        if (line.SplitAny(words, " \t", StringSplitOptions.RemoveEmptyEntries) != values.Length)
        {
            return false;
        }

        for (var i = 0; i < values.Length; i++)
        {
            if (!double.TryParse(line[words[i]], NumberStyles.Float, CultureInfo.InvariantCulture, out values[i]))
            {
                return false;
            }
        }

        return true;
    }

    private string? Line(bool comments)
    {
        while (reader.ReadLine()?.Trim() is { } line)
        {
            Number++;
            var isSkipped = line.Length == 0 || (line[0] == '%' && !comments);
            if (!isSkipped)
            {
                return line;
            }
        }

        return null;
    }
}
