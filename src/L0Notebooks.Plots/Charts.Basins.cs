using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    // Every start on the grid is a run of its own, so both the grid and the runs are kept short.
    private const int MostLatticeSteps = 45;
    private const int MostStepsFromAStart = 5000;

    // Limits that agree to this many decimals share a basin.
    private const int LimitDecimals = 3;

    // The largest basin comes first and fills most of the chart, so its colour is light.
    private static readonly string[] BasinColours =
    [
        Palette.Sky, Palette.Vermilion, Palette.Green, Palette.Orange,
        Palette.Purple, Palette.Blue, Palette.Ink, Palette.Yellow,
    ];

    /// <summary>
    /// Where Algorithm 1 ends from each start on a grid in two variables, with a colour for each limit. The grid has
    /// round coordinates, so it includes the axes, whose starts have limits of their own. Ranges default to (−4, 4).
    /// </summary>
    public static GenericChart Basins(
        L0Problem problem,
        StepRule? step = null,
        double zeroTolerance = 0,
        (double From, double To)? x = null,
        (double From, double To)? y = null,
        string title = "Basins of attraction")
    {
        ArgumentNullException.ThrowIfNull(problem);
        Require.That(problem.F.Dimension == 2, $"Basins can be drawn only in 2 variables, not {problem.F.Dimension}.");
        var xs = Lattice(Sampling.Checked(x ?? (-4, 4)));
        var ys = Lattice(Sampling.Checked(y ?? (-4, 4)));
        var starts = ys.SelectMany(v => xs.Select(u => Vec.Of(u, v)));
        var basins = starts.GroupBy(LimitFrom).OrderByDescending(basin => basin.Count()).ToArray();

        // A function with a valley of minimisers has as many limits as starts, so the smallest basins share a colour.
        var named = BasinColours.Length - 1;
        var others = basins.Skip(named).SelectMany(basin => basin).GroupBy(_ => "other limits");
        var squares = new { marker = new { size = 8, symbol = "square" } };
        var traces = basins.Take(named).Concat(others)
            .Select((basin, i) => Figure.Through(basin.Key, basin, BasinColours[i], "markers", squares));
        var layout = new
        {
            xaxis = Figure.Axis("x at the start"),
            yaxis = Figure.Axis("y at the start"),
            height = 560,
            showlegend = true,
        };
        return Figure.Of(title, layout, traces);

        string LimitFrom(Vec start) =>
            LimitName(problem.Descend(start, step, zeroTolerance).UntilStationary(maxSteps: MostStepsFromAStart));
    }

    private static string LimitName(Solution end)
    {
        if (end.Reason != StopReason.Stationary)
        {
            return $"stopped: {end.Reason}";
        }

        // Adding 0 turns −0 into 0, which would otherwise name a second basin.
        Vec limit = [.. end.Last.X.Select(v => Math.Round(v, LimitDecimals) + 0.0)];
        return $"to {limit}, ‖x‖₀ = {end.Last.Size}";
    }

    /// <summary>The multiples in a range of a round spacing: 1, 2 or 5 times a power of ten.</summary>
    private static double[] Lattice((double From, double To) range)
    {
        var width = range.Width();
        var unit = Math.Pow(10, Math.Floor(Math.Log10(width / MostLatticeSteps)));
        var spacing = Array.Find([1, 2, 5, 10], multiple => width / (multiple * unit) <= MostLatticeSteps) * unit;
        var first = Math.Ceiling(range.From / spacing);
        var multiples = Enumerable.Range(0, MostLatticeSteps + 1).Select(i => (first + i) * spacing);
        return [.. multiples.TakeWhile(v => v <= range.To)];
    }
}
