using Plotly.NET;
using Plotly.NET.LayoutObjects;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    // In pixels. Rows keep their height up to a chart of this many, after which their labels are thinned.
    private const int SupportRowHeight = 13, MostSupportRows = 50, SupportMargins = 240;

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
        var rows = InOrderOfUse(points);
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
        var layout = new
        {
            xaxis = Figure.Axis("point, by increasing first objective", new { showgrid = false }),
            yaxis = VariableAxis([.. rows.Select(j => variables?[j] ?? $"{j}")]),
            height = SupportMargins + SupportRowHeight * Math.Min(rows.Length, MostSupportRows),
        };
        return Figure.Of(title, layout, values);

        double?[] Row(int j) =>
            Figure.Numbers(points.Select(point => point.X[j] == 0 ? double.NaN : Sampling.FourDigits(point.X[j])));
    }

    // By where along the front each is used on average, so that those which come and go together lie together.
    private static int[] InOrderOfUse(ValueList<FrontPoint> points) =>
    [
        .. from point in points.Index()
           from variable in point.Item.Support.Indices
           group point.Index by variable into places
           orderby places.Average()
           select places.Key,
    ];

    private static LinearAxis VariableAxis(string[] names)
    {
        var every = (names.Length + MostSupportRows - 1) / MostSupportRows;
        int[] labelled = [.. Enumerable.Range(0, names.Length).Where(row => row % every == 0)];
        return Figure.Axis("variable", new
        {
            tickvals = labelled,
            ticktext = Array.ConvertAll(labelled, row => Figure.Text(names[row])),
            tickfont = new { size = 10 },
            autorange = "reversed",
            showgrid = false,
        });
    }
}
