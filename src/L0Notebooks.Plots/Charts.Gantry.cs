using L0Notebooks.Proton;
using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    /// <summary>
    /// The gantry's speed through a delivery, with each layer marked, and the waits for a higher energy. It turns
    /// only in a dynamic arc, or where the machine counts its travel.
    /// </summary>
    public static GenericChart GantrySpeed(Plan plan, string title = "The gantry's speed")
    {
        var layers = LayersToDraw(plan);
        var timetable = plan.Timetable();
        var schedule = timetable.Schedule();
        var moves = Array.ConvertAll(timetable.Motion(), move => move.Select(at => Vec.Of(at.Seconds, at.Speed)));
        var rises = moves.Where((_, k) => layers[k + 1].Energy > layers[k].Energy)
            .SelectMany(move => move.Append([double.NaN, double.NaN]));
        Vec[] whole = [[0, 0], .. moves.SelectMany(move => move), [plan.Time!.Seconds, 0]];
        var given = schedule.Select(layer => Vec.Of(layer.Start + layer.Seconds / 2, layer.Speed));
        var small = new { marker = new { size = 5 } };
        return Figure.Of(
            title,
            new { xaxis = Figure.Axis("time (s)"), yaxis = Figure.Axis("speed (°/s)", new { rangemode = "tozero" }) },
            Figure.Through("gantry", whole, Palette.Sky),
            Figure.Through("while the energy rises", rises, Palette.Vermilion),
            Figure.Through($"{layers.Count} layers", given, Palette.Blue, "markers", small));
    }
}
