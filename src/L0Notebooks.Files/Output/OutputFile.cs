using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CsvHelper;
using CsvHelper.Configuration;

namespace L0Notebooks.Files;

/// <summary>A file that is ready to be written.</summary>
internal sealed record OutputFile(string Name, Action<Stream> Write)
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    public static OutputFile Bytes(string name, byte[] content) => new(name, stream => stream.Write(content));

    public static OutputFile Text(string name, string text) => Bytes(name, Encoding.UTF8.GetBytes(text));

    public static OutputFile Json(string name, JsonNode json)
    {
        using var buffer = new MemoryStream();
        using (var writer = new Utf8JsonWriter(buffer, new() { Indented = true, NewLine = "\n" }))
        {
            json.WriteTo(writer);
        }

        return Bytes(name, [.. buffer.ToArray(), (byte)'\n']);
    }

    /// <summary>
    /// Numbers are written so that they read back exactly. Text that a spreadsheet would run as a formula gets an
    /// apostrophe.
    /// </summary>
    public static OutputFile Csv(string name, IEnumerable<string> header, IEnumerable<object?[]> rows)
    {
        var settings = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            NewLine = "\n",
            ShouldQuote = cell => cell.Field.AsSpan().ContainsAny(NeedQuotes),
        };
        using var buffer = new StringWriter();
        using (var writer = new CsvWriter(buffer, settings))
        {
            foreach (var row in rows.Prepend([.. header]))
            {
                foreach (var cell in row)
                {
                    writer.WriteField(Field(cell));
                }

                writer.NextRecord();
            }
        }

        // Without the mark, Excel reads anything but ASCII in a legacy code page.
        var text = buffer.ToString();
        return Text(name, Ascii.IsValid(text) ? text : $"\ufeff{text}");
    }

    private static string Field(object? cell) => cell switch
    {
        string words when IsFormula(words) => $"'{words}",
        true => "true",
        false => "false",
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };

    private static bool IsFormula(string words) => words.TrimStart() is ['=' or '+' or '-' or '@', ..];
}
