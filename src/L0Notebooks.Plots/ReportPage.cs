using L0Notebooks.Files;
using Plotly.NET;

namespace L0Notebooks.Plots;

/// <summary>The page that every report fills, and the parts that it is laid out with.</summary>
internal static class ReportPage
{
    private const string Style =
        "body { font: 15px/1.45 Helvetica, Arial, sans-serif; color: #222; "
        + "max-width: 1240px; margin: 1.5em auto; padding: 0 1em; }\n"
        + "table { border-collapse: collapse; margin: .5em 0 1em; font-variant-numeric: tabular-nums; }\n"
        + "th, td { padding: .2em .6em; border-bottom: 1px solid #e5e5e5; }\n"
        + ".pair { margin-top: 1em; display: grid; "
        + "grid-template-columns: repeat(auto-fit, minmax(min(100%, 480px), 1fr)); gap: 0 2em; }\n"
        + ".pair > div { min-width: 0; overflow-x: auto; }\n"
        + ".notice { background: #fff4e0; border-left: 4px solid #e69f00; padding: .5em .8em; }";

    private const string Unfinished =
        "Unfinished: the run was stopped. This is the best result so far, and may not keep every limit.";

    public static string Page(string title, params Html[] parts)
    {
        var head = new Html("<meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">")
            + Html.Element("title", title)
            + Html.Element("style", new Html(Style));
        var body = Html.Element("h1", title)
            + Html.Join(parts)
            + Html.Element("p", $"L0Notebooks {SummaryFile.Release}")
            + ChartHtml.Library;
        return Html.Document(head, body);
    }

    public static Html Notice(string text) => Html.Element("p", text, "class=\"notice\"");

    public static Html Notices(bool finished, IEnumerable<string> warnings)
    {
        var texts = finished ? warnings : warnings.Prepend(Unfinished);
        return Html.Join(texts.Select(Notice));
    }

    public static Html Section(string heading, Html content) => Html.Element("h2", heading) + content;

    public static Html Draw(GenericChart chart) => ChartHtml.Fragment(chart);

    /// <summary>Two parts side by side, where the window is wide enough.</summary>
    public static Html Pair(Html left, Html right) =>
        Html.Element("div", Html.Element("div", left) + Html.Element("div", right), "class=\"pair\"");
}
