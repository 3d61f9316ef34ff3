using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    /// <summary>The merit and the size of each state of a search, which is read to its end.</summary>
    public static GenericChart Search(IEnumerable<SearchState> search, string title = "Progress of the search")
    {
        var states = States(search);
        double[] merits = [.. states.Select(state => state.Merit)];
        double[] places = [.. states.Select((_, i) => i + 1.0)];
        var merit = states.Any(state => state.Merit != state.Value) ? "f + λ·size" : "f";
        var mode = LineMode(states.Length);
        var stairs = new { shape = "hv" };
        var layout = new
        {
            xaxis = Figure.Axis("state of the search", new { anchor = "y2", dtick = TickSpacing(states.Length) }),
            yaxis = Axes.Falling(merit, merits, domain: [0.36, 1]),
            yaxis2 = Axes.Size("size", states.Select(state => state.Size), domain: [0, 0.28]),
        };
        var sizes = states.Select(state => (double)state.Size);
        return Figure.Of(
            title,
            layout,
            Figure.Series(merit, places, merits, Palette.Blue, mode, new { line = stairs }),
            Figure.Series("size", places, sizes, Palette.Green, mode, new { line = stairs, yaxis = "y2" }));
    }

    /// <summary>
    /// A path of best subsets: f against the size, above a row for each variable that shows the sizes which use it.
    /// </summary>
    /// <param name="path">A state for each size, as <see cref="SupportSearch.BestSubsets"/> gives them.</param>
    /// <param name="variables">A name for each variable. By default its index.</param>
    /// <param name="title">The title.</param>
    public static GenericChart Subsets(
        IEnumerable<SearchState> path, IReadOnlyList<string>? variables = null, string title = "Best subsets by size")
    {
        const int CurveHeight = 220;
        SearchState[] states = [.. States(path).OrderBy(s => (s.Size, s.Value)).DistinctBy(state => state.Size)];
        double[] sizes = [.. states.Select(state => (double)state.Size)];
        double[] values = [.. states.Select(state => state.Value)];
        var table = new SupportTable([.. states.Select(state => state.X)], variables);
        var split = (double)table.Height / (table.Height + CurveHeight);
        var layout = new
        {
            height = SupportTable.Margins + table.Height + CurveHeight,
            xaxis = Figure.Axis("size", new { anchor = "y2", showgrid = false, dtick = TickSpacing(states.Length) }),
            yaxis = Axes.Falling("f", values, domain: [split + 0.04, 1]),
            yaxis2 = Figure.Fill(table.Axis(), new { domain = new[] { 0, split } }),
        };
        var besideTheTable = new { len = Math.Max(split, 0.4), y = 0, yanchor = "bottom" };
        return Figure.Of(
            title,
            layout,
            Figure.Series("the least f found", sizes, values, Palette.Ink, "lines+markers", new { showlegend = true }),
            Figure.Fill(table.Cells(sizes), new { yaxis = "y2", colorbar = besideTheTable }));
    }

    private static SearchState[] States(IEnumerable<SearchState> states)
    {
        ArgumentNullException.ThrowIfNull(states);
        SearchState[] all = [.. states.Where(state => double.IsFinite(state.Merit))];
        Require.That(all.Length > 0, $"There is no finite state to draw.");
        return all;
    }
}
