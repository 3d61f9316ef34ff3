using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using L0Notebooks.Plots;

namespace L0Notebooks.NotebookTool;

/// <summary>Prepares an executed notebook for repository viewers, which run no scripts.</summary>
internal static partial class Outputs
{
    private static readonly JsonSerializerOptions AsJupyterWrites = new()
    {
        WriteIndented = true,
        IndentSize = 1,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>The notebook with an image in place of each chart, and without the scripts of the set-up.</summary>
    public static string ForViewers(string executed)
    {
        // The kernel may log to the same stream before the notebook is written.
        var notebook = JsonNode.Parse(executed[executed.IndexOf('{', StringComparison.Ordinal)..])!;
        var cells = notebook["cells"]!.AsArray().OfType<JsonNode>().Where(cell => cell["outputs"] is not null);
        var charts = cells.SelectMany(OutputsOf).SelectMany(output => Chart().Matches(Html(output)));
        string[] figures = [.. charts.Select(chart => chart.Groups[1].Value)];
        var images = Stills.Png(figures, scale: 1).Select(image => Convert.ToBase64String(image));
        var imageByFigure = figures.Zip(images).DistinctBy(pair => pair.First).ToDictionary();
        foreach (var cell in cells)
        {
            var stills = OutputsOf(cell).SelectMany(output => WithoutScripts(output, imageByFigure));
            cell["outputs"] = new JsonArray([.. stills]);
        }

        return notebook.ToJsonString(AsJupyterWrites) + "\n";
    }

    private static IEnumerable<JsonNode> OutputsOf(JsonNode cell) => cell["outputs"]!.AsArray().OfType<JsonNode>();

    private static IEnumerable<JsonNode> WithoutScripts(JsonNode output, Dictionary<string, string> imageByFigure)
    {
        // The split alternates between the HTML around the charts and each chart's figure.
        var pieces = Chart().Split(Html(output));
        if (pieces is [var html])
        {
            var isSpentProgress = html.Length == 0 && output["data"]?["text/html"] is not null;
            return isSpentProgress || html.Contains("<script", StringComparison.Ordinal) ? [] : [output.DeepClone()];
        }

        return pieces.Index()
            .Where(piece => !string.IsNullOrWhiteSpace(piece.Item))
            .Select(piece => piece.Index % 2 == 0
                ? Display("text/html", piece.Item)
                : Display("image/png", imageByFigure[piece.Item]));
    }

    private static JsonObject Display(string mimeType, string content) => new()
    {
        ["data"] = new JsonObject { [mimeType] = content },
        ["metadata"] = new JsonObject(),
        ["output_type"] = "display_data",
    };

    private static string Html(JsonNode output) => output["data"]?["text/html"] switch
    {
        JsonArray lines => string.Concat(lines.Select(line => (string?)line)),
        var text => (string?)text ?? "",
    };

    [GeneratedRegex(
        """<div class="l0-chart"[^<]*<script type="application/json">([^<]*)</script></div>\s*<script>.*?</script>""",
        RegexOptions.Singleline)]
    private static partial Regex Chart();
}
