using Plotly.NET;
using Plotly.NET.LayoutObjects;

namespace L0Notebooks.Plots;

/// <summary>
/// Some points side by side, with a row for each variable that any of them uses, coloured by its value. A variable out
/// of use is left blank.
/// </summary>
internal sealed class SupportTable
{
    // In pixels, for the title and the lower axis.
    public const int Margins = 180;

    // In pixels. Rows keep their height up to a table of this many, after which their labels are thinned.
    private const int RowHeight = 14, FewestRows = 8, MostRows = 50;

    private readonly Vec[] points;
    private readonly IReadOnlyList<string>? names;
    private readonly int[] rows;

    public SupportTable(Vec[] points, IReadOnlyList<string>? names)
    {
        this.points = points;
        this.names = names;
        rows = InOrderOfUse(points);
        Require.That(rows.Length > 0, $"No point uses a variable.");
        Require.That(
            names is null || names.Count == points[0].Count,
            $"{names?.Count} names were given for {points[0].Count} variables.");
    }

    /// <summary>In pixels.</summary>
    public int Height => RowHeight * Math.Clamp(rows.Length, FewestRows, MostRows);

    /// <summary>The cells, with each point's column at its place.</summary>
    public Trace Cells(double[] places) => Figure.Trace("heatmap", new
    {
        x = places,
        z = Array.ConvertAll(rows, Row),
        colorscale = Palette.SignedScale,
        zmid = 0,
        colorbar = Figure.ColourBar("value<br>(blank: 0)"),
        hoverongaps = false,
        ygap = rows.Length <= MostRows ? 1 : 0,
    });

    public LinearAxis Axis()
    {
        var every = (rows.Length + MostRows - 1) / MostRows;
        int[] labelled = [.. Enumerable.Range(0, rows.Length).Where(row => row % every == 0)];
        return Figure.Axis("variable", new
        {
            tickvals = labelled,
            ticktext = Array.ConvertAll(labelled, row => Figure.Text(names?[rows[row]] ?? $"{rows[row]}")),
            tickfont = new { size = 11 },
            autorange = "reversed",
            showgrid = false,
        });
    }

    // By where each is used on average, so that those which come and go together lie together.
    private static int[] InOrderOfUse(Vec[] points) =>
    [
        .. from point in points.Index()
           from variable in Support.Of(point.Item).Indices
           group point.Index by variable into places
           orderby places.Average()
           select places.Key,
    ];

    private double?[] Row(int j) =>
        Figure.Numbers(points.Select(point => point[j] == 0 ? double.NaN : Sampling.FourDigits(point[j])));
}
