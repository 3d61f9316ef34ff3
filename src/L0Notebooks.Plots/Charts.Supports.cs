using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    // In pixels. Rows keep their height up to a chart of this many, after which their labels are thinned.
    private const int SupportRowHeight = 14, MostSupportRows = 60, SupportMargins = 150;

    /// <summary>
    /// Where the support changes along a front: a column for each point, by increasing first objective, and a row for
    /// each variable that any point uses, coloured by its value. A variable out of use is left blank.
    /// </summary>
    /// <param name="front">The front.</param>
    /// <param name="variables">A name for each variable. By default its index.</param>
    /// <param name="title">The title.</param>
    public static GenericChart Supports(
        ParetoFront front, IReadOnlyList<string>? variables = null, string title = "Supports along the front")
    {
        ArgumentNullException.ThrowIfNull(front);
        var points = front.Points;
        var uses = points.Index().SelectMany(point => point.Item.Support.Indices.Select(j => (j, point.Index)));
        int[] rows = [.. uses.GroupBy(use => use.j, use => use.Index).OrderBy(use => use.Average()).Select(use => use.Key)];
        Require.That(rows.Length > 0, $"No point of the front uses a variable.");
        Require.That(
            variables is null || variables.Count == points[0].X.Count,
            $"{variables?.Count} names were given for {points[0].X.Count} variables.");

        var values = Figure.Trace("heatmap", new
        {
            x = Enumerable.Range(1, points.Count).ToArray(),
            z = Array.ConvertAll(rows, Row),
            colorscale = Palette.SignedScale,
            zmid = 0,
            colorbar = Figure.ColourBar("value"),
            hoverongaps = false,
            ygap = rows.Length <= MostSupportRows ? 1 : 0,
        });
        var every = (rows.Length + MostSupportRows - 1) / MostSupportRows;
        int[] labelled = [.. Enumerable.Range(0, rows.Length).Where(row => row % every == 0)];
        var labels = Array.ConvertAll(labelled, row => Figure.Text(variables?[rows[row]] ?? $"{rows[row]}"));
        var ticks = new { tickvals = labelled, ticktext = labels, tickfont = new { size = 10 }, autorange = "reversed" };
        var layout = new
        {
            xaxis = Figure.Axis("point, by increasing first objective", new { showgrid = false }),
            yaxis = Figure.Fill(Figure.Axis("variable", ticks), new { showgrid = false }),
            height = 2 * SupportMargins + SupportRowHeight * Math.Min(rows.Length, MostSupportRows) * 3 / 4,
        };
        return Figure.Of(title, layout, values);

        double?[] Row(int j) => [.. points.Select(point => point.X[j] == 0 ? null : (double?)Sampling.FourDigits(point.X[j]))];
    }
}
