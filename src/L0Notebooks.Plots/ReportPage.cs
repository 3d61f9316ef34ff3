using L0Notebooks.Files;
using Plotly.NET;

namespace L0Notebooks.Plots;

/// <summary>The page that every report fills, and the parts that it is laid out with.</summary>
internal static class ReportPage
{
    // A chart's tool bar is moved into a strip of its own, where it covers nothing.
    private const string Style = """
        body { font: 15px/1.45 Helvetica, Arial, sans-serif; color: #222;
               max-width: 1240px; margin: 1.5em auto; padding: 0 1em; overflow-wrap: anywhere; }
        h2 { margin-bottom: .3em; }
        table { border-collapse: collapse; margin: .5em 0 1em; font-variant-numeric: tabular-nums;
                overflow-wrap: break-word; }
        th, td { padding: .2em .6em; border-bottom: 1px solid #e5e5e5; vertical-align: top; max-width: 30em; }
        .pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 480px), 1fr)); gap: 0 2em; }
        .pair > div { min-width: 0; overflow-x: auto; }
        .notice { background: #fff4e0; border-left: 4px solid #e69f00; padding: .5em .8em; }
        .note { color: #555; font-size: 13px; margin: .3em 0; }
        .l0-chart { max-width: none !important; padding-top: 24px; }
        .l0-chart .modebar { top: -24px !important; }
        .doses { min-width: 60%; font-size: 14px; }
        .doses th, .doses td { text-align: right; padding: .1em .5em; max-width: 14em; }
        .doses tbody th, .doses .words, .doses thead th:nth-child(-n+2) { text-align: left; }
        .doses thead th.group { text-align: center; border-left: 1em solid white; border-bottom: 1px solid #999; }
        .doses tbody { border-top: 2px solid #ccc; }
        .figures { overflow-x: auto; white-space: nowrap; font-size: 14px; }
        .swatch { display: inline-block; width: .8em; height: .8em; margin-right: .4em; }
        .met { color: #007a58; }
        .missed { color: #c00; font-weight: bold; }
        .slices fieldset { display: flex; flex-wrap: wrap; gap: .3em 1.5em; border: 0; margin: 0; padding: .3em 0; }
        .slices label { display: flex; flex: 1 1 17em; gap: .5em; font-size: 13px; white-space: nowrap; }
        .slices input { flex: 1; min-width: 0; }
        .slices output { width: 7em; }
        """;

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

    public static Html Note(string text) => Html.Element("p", text, "class=\"note\"");

    public static Html Verdict(string words, bool isMet) =>
        Html.Element("span", words, isMet ? "class=\"met\"" : "class=\"missed\"");

    /// <summary>A small square in one of the palette's colours.</summary>
    public static Html Swatch(string colour) =>
        Html.Element("span", "", $"class=\"swatch\" style=\"background:{colour}\"");

    /// <summary>Parts side by side, where the window is wide enough. Empty ones take no room.</summary>
    public static Html Pair(params Html[] parts)
    {
        var columns = parts.Where(part => part != Html.Empty).Select(part => Html.Element("div", part));
        return Html.Element("div", Html.Join(columns), "class=\"pair\"");
    }
}
