using L0Notebooks.Numerics;
using L0Notebooks.Proton;
using Plotly.NET;
using Plotly.NET.LayoutObjects;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    /// <summary>
    /// The layers in the order of delivery, with the slow upward switches marked. They stand over their gantry angle,
    /// or over their place in that order where fixed beams share one. A dynamic arc runs from left to right.
    /// </summary>
    public static GenericChart EnergySequence(Plan plan, string title = "Energy sequence")
    {
        var layers = LayersToDraw(plan);
        var (places, axis) = plan.Case.HasDynamicArc ? AlongTheArcs(plan) : OfFixedBeams(layers);
        Vec[] points = [.. layers.Zip(places, (layer, place) => Vec.Of(place, layer.Energy))];
        const string Same = "with no switch";
        var repeats = layers.Zip(layers.Skip(1)).Any(pair => pair.First.Energy == pair.Second.Energy);
        Trace[] traces =
        [
            Switches("switch down", "switches down", points, sign: -1, Palette.Sky),
            Switches("switch up", "switches up", points, sign: 1, Palette.Vermilion),
            .. repeats ? [Switches(Same, Same, points, sign: 0, Palette.Grey)] : (Trace[])[],
            Figure.Through($"{layers.Count} layers", points, Palette.Blue, "markers"),
        ];
        return Figure.Of(title, new { xaxis = axis, yaxis = Figure.Axis("energy (MeV)") }, traces);
    }

    private static (double[] Places, LinearAxis Axis) OfFixedBeams(ValueList<Layer> layers) =>
        layers.DistinctBy(layer => layer.Bearing).Count() == layers.DistinctBy(layer => layer.Beam).Count()
            ? ([.. layers.Select(layer => layer.Bearing)], Figure.Axis("gantry angle (°)"))
            : ([.. layers.Select((_, i) => i + 1.0)], Figure.Axis("place in the order of delivery"));

    // The axis is the way that the gantry has come, and its ticks name the angle there.
    private static (double[] Places, LinearAxis Axis) AlongTheArcs(Plan plan)
    {
        const int Ticks = 9;
        var (layers, transits) = (plan.Layers!, plan.Timetable().Transits);
        double[] places = [0, .. transits.Scan(0.0, (way, transit) => way + Math.Abs(transit.Degrees))];
        int[] ticked = [.. Indices.All(Ticks).Select(tick => NearestTo(places[^1] * tick / (Ticks - 1))).Distinct()];
        var ticks = new
        {
            tickvals = places.Pick(ticked),
            ticktext = Array.ConvertAll(ticked, k => Tables.Format(layers[k].Bearing, "0.#")),
        };
        return (places, Figure.Axis("gantry angle (°), in the order of delivery", ticks));

        int NearestTo(double way) => Indices.All(places.Length).MinBy(k => Math.Abs(places[k] - way));
    }

    /// <summary>A line from each layer to the next, for the switches in one direction.</summary>
    private static Trace Switches(string one, string several, Vec[] layers, int sign, string colour)
    {
        var switches = layers.Zip(layers.Skip(1)).Where(pair => Math.Sign(pair.Second[1] - pair.First[1]) == sign);
        var points = switches.SelectMany(pair => Figure.Segment(pair.First, pair.Second));
        var style = new { line = new { width = 1.5, dash = sign > 0 ? "dot" : "solid" } };
        var count = switches.Count();
        return Figure.Through($"{count} {(count == 1 ? one : several)}", points, colour, more: style);
    }

    private static ValueList<Layer> LayersOf(Plan plan)
    {
        ArgumentNullException.ThrowIfNull(plan);
        Require.That(plan.Layers is not null, $"The case does not describe its spots, so it has no layers.");
        return plan.Layers;
    }

    private static ValueList<Layer> LayersToDraw(Plan plan)
    {
        var layers = LayersOf(plan);
        Require.That(layers.Count > 0, $"The plan uses no spots, so there is nothing to draw.");
        return layers;
    }
}
