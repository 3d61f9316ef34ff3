using Plotly.NET;

namespace L0Notebooks.Plots;

/// <summary>Turns charts into HTML that needs no network.</summary>
public static class ChartHtml
{
    // The script finds its div by class, not by id, so that a chart can be shown twice and its HTML never varies.
    private const string DrawingScript = """
    <script>(function draw(tries) {
      if (!window.Plotly) return document.addEventListener('l0-plotly', () => draw(0), { once: true });
      const waiting = document.querySelectorAll('.l0-chart > script');
      if (!waiting.length && tries > 0) setTimeout(draw, 200, tries - 1);
      for (const data of waiting) {
        const div = data.parentNode, figure = JSON.parse(data.textContent);
        div.textContent = '';
        Plotly.newPlot(div, figure.data, figure.layout, { responsive: true, displaylogo: false, ...figure.config });
      }
    })(10);</script>
    """;

    /// <summary>
    /// The script that a page holds once, anywhere, for its fragments to be drawn. The page must declare UTF-8.
    /// </summary>
    internal static Html Library => Html.Element("script", new Html(PlotlyScript.Source));

    /// <summary>One self-contained page with the charts in order.</summary>
    public static string Page(string title, params IEnumerable<GenericChart> charts)
    {
        ArgumentNullException.ThrowIfNull(title);
        ArgumentNullException.ThrowIfNull(charts);
        var head = new Html("<meta charset=\"utf-8\">") + Html.Element("title", title) + Library;
        return Html.Document(head, Html.Join(charts.Select(chart => Fragment(chart))));
    }

    /// <summary>
    /// A chart as a div, its data and a script, which draws it as soon as <see cref="Library"/> has run.
    /// </summary>
    /// <param name="chart">The chart.</param>
    /// <param name="waiting">What stands in its place until then.</param>
    internal static Html Fragment(GenericChart chart, string waiting = "This chart needs JavaScript.")
    {
        ArgumentNullException.ThrowIfNull(chart);
        var data = Html.Element("script", new Html(ChartJson.Of(chart)), "type=\"application/json\"");
        var div = Html.Element("div", Html.Text(waiting) + data, "class=\"l0-chart\" style=\"max-width:760px\"");
        return new($"{div}\n{DrawingScript}");
    }
}
