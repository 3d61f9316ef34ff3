using System.Globalization;
using System.Net;

namespace L0Notebooks.Plots;

/// <summary>A piece of HTML. Everything that is not already <see cref="Html"/> is escaped on its way in.</summary>
internal sealed record Html
{
    // A report has pieces of megabytes, so they are joined only once, at the end.
    private readonly string[] pieces;

    public Html(string markup) => pieces = [markup];

    private Html(string[] pieces) => this.pieces = pieces;

    public static Html Empty { get; } = new("");

    public string Markup => string.Concat(pieces);

    public long Length => pieces.Sum(piece => (long)piece.Length);

    public static Html operator +(Html a, Html b) => Join([a, b]);

    /// <summary>Any value as text, with numbers to six digits in every locale.</summary>
    public static Html Text(object? value) => value switch
    {
        Html html => html,
        Enum named => Escaped(Words.Of(named)),
        double number => Escaped(number.ToString("G6", CultureInfo.InvariantCulture)),
        _ => Escaped(Convert.ToString(value, CultureInfo.InvariantCulture)),
    };

    public static Html Join(IEnumerable<Html> parts) => new([.. parts.SelectMany(part => part.pieces)]);

    /// <summary>An element. The tag and attributes are the caller's own literals.</summary>
    public static Html Element(string tag, object? content, string attributes = "")
    {
        var opening = $"{tag} {attributes}".TrimEnd();
        return new([$"<{opening}>", .. Text(content).pieces, $"</{tag}>"]);
    }

    /// <summary>A table with a row for each item.</summary>
    public static Html Table<T>(IEnumerable<T> rows, params (string Heading, Func<T, object?> Cell)[] columns)
    {
        var head = Row(columns.Select(column => Cell("th", column.Heading, "right")));
        var body = Join(rows.Select(row => Row(columns.Select(column => Cell("td", column.Cell(row), "right")))));
        return Element("table", Element("thead", head) + Element("tbody", body));
    }

    /// <summary>A table whose first columns are words, to the left, and whose others are figures.</summary>
    public static Html Grid(string[] headings, IEnumerable<IEnumerable<object?>> rows, int words = 1)
    {
        var head = Row(headings.Select((heading, i) => Cell("th", heading, Side(i))));
        var body = Join(rows.Select(row => Row(row.Select((cell, i) => Cell("td", Indented(cell), Side(i))))));
        return Element("table", Element("thead", head) + Element("tbody", body));

        string Side(int column) => column < words ? "left" : "right";

        static object? Indented(object? cell) => cell is string text && text.StartsWith(' ') ? $"\u2003{cell}" : cell;
    }

    /// <summary>A table of names and values, leaving out the values that are null.</summary>
    public static Html Facts(params (string Name, object? Value)[] facts)
    {
        var rows = facts
            .Where(fact => fact.Value is not null)
            .Select(fact => Row([Cell("th", fact.Name, "left"), Cell("td", fact.Value, "left")]));
        return Element("table", Element("tbody", Join(rows)));
    }

    /// <summary>A whole page.</summary>
    public static string Document(Html head, Html body) =>
        (new Html("<!DOCTYPE html>") + Element("html", Element("head", head) + Element("body", body), "lang=\"en\""))
        .Markup;

    public bool Equals(Html? other) => Length == other?.Length && Markup == other.Markup;

    public override int GetHashCode() => Markup.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => Markup;

    private static Html Escaped(string? text) => new(WebUtility.HtmlEncode(text) ?? "");

    private static Html Row(IEnumerable<Html> cells) => Element("tr", Join(cells));

    private static Html Cell(string tag, object? content, string side) =>
        Element(tag, content, $"style=\"text-align:{side}\"");
}
