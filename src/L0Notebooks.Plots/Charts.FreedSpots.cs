using L0Notebooks.Proton;
using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    /// <summary>
    /// Spots before and after they were freed, as the beam sees them, with area by weight. A menu picks a layer of the
    /// lattice's plan, and each free spot is shown with its beam's layer of the nearest energy.
    /// </summary>
    public static GenericChart FreedSpots(PlanResult result, string title = "Spots before and after they were freed")
    {
        ArgumentNullException.ThrowIfNull(result);
        Require.That(result.Settings.FreeSpots, $"The plan was not made with free spots.");
        Require.That(result.IsFreed, $"A dynamic arc does not start from a plan on the lattice.");
        var lattice = result.Lattice ?? result.Optimum;
        var (before, after) = (InUse(lattice), InUse(result.Plan));
        var known = LayersToDraw(lattice);
        var rings = before.ToLookup(own => own.Spot.Layer);
        var discs = after.ToLookup(own => Nearest(own.Spot));
        Layer[] layers = [.. Machine.InOrder(known.Concat(discs.Select(own => own.Key)))];
        (LayerView Before, LayerView After)[] views =
            [.. layers.Select(layer => (LayerView.Of(layer, rings[layer]), LayerView.Of(layer, discs[layer])))];
        var first = views.Index().MaxBy(view => view.Item.Before.Weights.Length).Index;
        var scale = before.Concat(after).Max(own => own.Weight) / HeaviestSpotArea;
        var buttons = views.Select(view => FreedButton(view.Before, view.After));
        return Figure.Of(
            title,
            SpotMapLayout([.. before.Concat(after).Select(own => own.Spot)], [.. buttons], first),
            Sized("on the lattice", views[first].Before, Palette.Ink, "circle-open", opacity: 1),
            Sized("free", views[first].After, Palette.Vermilion, "circle", opacity: 0.7));

        Layer Nearest(Spot spot) => known
            .Where(layer => (layer.Beam, layer.RangeShifter) == (spot.Beam, spot.RangeShifter))
            .DefaultIfEmpty(spot.Layer)
            .MinBy(layer => Math.Abs(layer.Energy - spot.Energy));

        Trace Sized(string name, LayerView view, string colour, string symbol, double opacity)
        {
            var marker = new { size = view.Weights, sizemode = "area", sizeref = scale, sizemin = 2, symbol, opacity };
            var more = new { marker, showlegend = true, hovertemplate = "weight %{marker.size}<extra></extra>" };
            return Figure.Series(name, view.Used.X, view.Used.Y, colour, "markers", more);
        }
    }

    private static (Spot Spot, double Weight)[] InUse(Plan plan) =>
    [
        .. plan.Case.Spots!.Zip(plan.Weights, (spot, weight) => (Spot: spot, Weight: Sampling.FourDigits(weight)))
            .Where(own => own.Weight > 0),
    ];

    private static object FreedButton(LayerView before, LayerView after)
    {
        var attributes = new Dictionary<string, object>
        {
            ["x"] = new[] { before.Used.X, after.Used.X },
            ["y"] = new[] { before.Used.Y, after.Used.Y },
            ["marker.size"] = new[] { before.Weights, after.Weights },
        };
        var label = $"{LabelOf(before.Layer)}: {before.Weights.Length} to {after.Weights.Length} spots";
        return new { label, method = "restyle", args = new[] { attributes } };
    }
}
