using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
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
        var table = new SupportTable([.. front.Points.Select(point => point.X)], variables);
        var layout = new
        {
            xaxis = Figure.Axis("point, by increasing first objective", new { showgrid = false }),
            yaxis = table.Axis(),
            height = SupportTable.Margins + table.Height,
        };
        return Figure.Of(title, layout, table.Cells([.. front.Points.Select((_, i) => i + 1.0)]));
    }
}
