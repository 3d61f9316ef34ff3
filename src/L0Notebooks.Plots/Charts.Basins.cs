using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    private const int BasinReach = 4;
    private const double RegionOpacity = 0.3;

    private static readonly string[] BasinColours =
        [Palette.Blue, Palette.Vermilion, Palette.Green, Palette.Orange, Palette.Purple, Palette.Sky, Palette.Ink];

    /// <summary>
    /// Where Algorithm 1 ends from each start in two variables, with a colour for each limit. The starts that lie on
    /// an axis, or land on one within 40 steps, form lines across the regions. Ranges default to (−4, 4).
    /// </summary>
    public static GenericChart Basins(
        L0Problem problem,
        StepRule? step = null,
        double zeroTolerance = 0,
        (double From, double To)? x = null,
        (double From, double To)? y = null,
        string title = "Basins of attraction")
    {
        RequirePlanar(Landscape.Of(problem), "Basins");
        var window = Window.Asked(x, y, BasinReach);
        var map = new BasinMap(window, start => problem.Descend(start, step, zeroTolerance));
        var regions = map.Regions;
        var lines = map.Lines;

        // A valley of minimisers has as many limits as starts, so the smallest basins share the last colour.
        var all = regions.SelectMany(row => row).Concat(lines.Select(line => line.End));
        var bySize = all.CountBy(end => end).OrderByDescending(basin => basin.Value).Select(basin => basin.Key);
        BasinEnd[] named = [.. bySize.Take(BasinColours.Length - 1)];
        var areas = regions.SelectMany(row => row).Select(Place).Distinct().Order().Select(Region);
        var strokes = lines.GroupBy(line => Place(line.End), line => Figure.Segment(line.From, line.To));
        Trace[] traces =
        [
            .. areas,
            .. strokes.OrderBy(basin => basin.Key).Select(Strokes),
            Marks.Minimisers(named.Select(end => end.Limit).OfType<Vec>()),
        ];
        var layout = new
        {
            xaxis = window.XAxis("x at the start"),
            yaxis = window.YAxis("y at the start"),
            height = 620,
            margin = new { b = 110 },
        };
        return Figure.Of(title, layout, traces);

        int Place(BasinEnd end) => named.Contains(end) ? Array.IndexOf(named, end) : named.Length;

        string Name(int place) => place < named.Length ? named[place].Name : "other limits";

        Trace Region(int place) => Figure.Trace("heatmap", new
        {
            name = $"region that leads to {Name(place)}",
            x = map.Xs,
            y = map.Ys,
            z = Array.ConvertAll(regions, row => Array.ConvertAll(row, end => Place(end) == place ? 1 : (int?)null)),
            colorscale = Palette.Flat(Palette.Faded(BasinColours[place], RegionOpacity)),
            showscale = false,
            showlegend = true,
            hoverongaps = false,
            hoverinfo = "name",
        });

        Trace Strokes(IGrouping<int, Vec[]> basin) => Figure.Through(
            $"lines that lead to {Name(basin.Key)}",
            basin.SelectMany(segment => segment),
            BasinColours[basin.Key],
            more: new { line = new { width = 1.5 } });
    }
}
