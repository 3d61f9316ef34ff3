using Microsoft.DotNet.Interactive.Formatting;
using Html = L0Notebooks.Plots.Html;

namespace L0Notebooks.Interactive;

/// <summary>The ways to register how a type looks when it ends a cell.</summary>
internal static class Show
{
    // Each row of a lazy sequence may cost a solve, whereas a list has been computed already.
    private const int MostLazyRows = 12;
    private const int MostListRows = 100;

    public static void Value<T>(Func<T, Html> html) =>
        Formatter.Register<T>((value, writer) => writer.Write(html(value).Markup), HtmlFormatter.MimeType);

    /// <summary>A sequence as a table of its first items, and one item as a list of the same facts.</summary>
    public static void Sequence<T>(params (string Heading, Func<T, object?> Cell)[] columns)
    {
        Value<T>(item => Html.Facts([.. Facts(item, columns)]));
        Value<IEnumerable<T>>(items => Rows(items, columns));

        // An editor's list of variables asks for this after every cell, and must not start a solve.
        Formatter.Register<IEnumerable<T>>(
            (_, writer) => writer.Write($"a sequence of {typeof(T).Name}"),
            PlainTextSummaryFormatter.MimeType);
    }

    /// <summary>One item's columns as facts, where there is room for a whole vector.</summary>
    public static IEnumerable<(string, object?)> Facts<T>(T item, (string Heading, Func<T, object?> Cell)[] columns) =>
        from column in columns
        let cell = column.Cell(item)
        select (column.Heading, cell is Vec x ? VecDisplays.Whole(x) : cell);

    /// <summary>A table of the first items, which says so if there are more.</summary>
    public static Html Rows<T>(IEnumerable<T> items, params (string Heading, Func<T, object?> Cell)[] columns)
    {
        var list = items as IReadOnlyCollection<T>;
        var most = list is null ? MostLazyRows : MostListRows;
        var first = items.Take(most + 1).ToArray();
        var table = Html.Table(first.Take(most), columns);
        if (first.Length <= most)
        {
            return table;
        }

        var note = list is null
            ? $"The first {most} of a lazy sequence, which goes on and may be endless. Take(n).ToList() shows more."
            : $"The first {most} of {list.Count}.";
        return table + Html.Element("p", Html.Element("em", note));
    }
}
