using System.Text;
using L0Notebooks.Files;
using Plotly.NET;

namespace L0Notebooks.Plots;

/// <summary>Saves charts for papers and slides.</summary>
public static class ChartFile
{
    // Three times CSS's 96 dots an inch is about what print needs. Beyond the most, a browser's canvas gives up.
    private const double PrintScale = 3, MostScale = 10;

    /// <summary>
    /// Saves a chart as the path's extension says: .svg, .pdf, .png or .html. All but the last are drawn by Chromium,
    /// Chrome or Edge, which must be installed. The chart has its own size, which <c>WithSize</c> changes.
    /// </summary>
    /// <param name="chart">Any Plotly.NET chart.</param>
    /// <param name="path">The file. One that exists is replaced only once the new one is whole.</param>
    /// <param name="scale">A PNG's dots for each pixel of that size: 3 by default, and 10 at most.</param>
    /// <exception cref="InvalidOperationException">No browser was found, or it failed.</exception>
    public static void Save(this GenericChart chart, string path, double? scale = null)
    {
        ArgumentNullException.ThrowIfNull(chart);
        ArgumentException.ThrowIfNullOrEmpty(path);
        var extension = Path.GetExtension(path).ToLowerInvariant();
        Require.That(scale is null || extension == ".png", $"A scale applies only to a .png file, not to {path}.");
        Require.That(scale is null or (> 0 and <= MostScale), $"The scale must be in (0, {MostScale}], not {scale}.");
        var figure = ChartJson.Of(chart);
        var bytes = extension switch
        {
            ".svg" => Encoding.UTF8.GetBytes(Stills.Svg(figure)),
            ".pdf" => Stills.Pdf(figure),
            ".png" => Stills.Png([figure], scale ?? PrintScale)[0],
            ".html" => Encoding.UTF8.GetBytes(ChartHtml.Page(Path.GetFileNameWithoutExtension(path), chart)),
            _ => throw new ArgumentException($"A chart is saved as .svg, .pdf, .png or .html, but the path is {path}."),
        };
        Output.WriteAs(path, name => OutputFile.Bytes(name, bytes));
    }
}
