using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>A case's energy layers, numbered in the order of delivery.</summary>
internal sealed class DeliveryOrder
{
    public DeliveryOrder(ValueList<Spot> spots)
    {
        Layers = Machine.InOrder(spots.Select(spot => spot.Layer));
        var numbers = Layers.Index().ToDictionary(layer => layer.Item, layer => layer.Index);
        var directions = Layers.Select(layer => layer.Direction).ToList();
        LayerOf = [.. spots.Select(spot => numbers[spot.Layer])];
        DirectionOf = [.. directions.Select(direction => directions.IndexOf(direction))];
    }

    public Layer[] Layers { get; }

    /// <summary>Each spot's layer.</summary>
    public int[] LayerOf { get; }

    /// <summary>For each layer, the first layer from its direction.</summary>
    public int[] DirectionOf { get; }
}

/// <summary>Energy layers as groups for support search, with what they cost under a request.</summary>
/// <param name="order">The layers.</param>
/// <param name="settings">The request.</param>
/// <param name="plan">The time of the plan in hand, of which all that is spent within layers is taken to stay.</param>
internal sealed class LayerCosts(DeliveryOrder order, PlanSettings settings, DeliveryTime? plan)
{
    // What a choice of layers costs if it breaks a limit.
    private const double Forbidden = double.MaxValue;

    // A plan stays this share under a limit on time, which it might otherwise pass when its parts are added up again.
    private const double Rounding = 1e-12;

    /// <summary>The layers and seconds beyond the limits, so that the limits are kept at a cost of zero.</summary>
    public Grouping Excess => new(order.LayerOf, used => Beyond(used), settings.MaxSeconds is null ? null : Bundles);

    public Grouping Count =>
        new(order.LayerOf, used => Beyond(used) > 0 ? Forbidden : used.AsSpan().Count(true)) { AreAlike = true };

    public Grouping Time => new(order.LayerOf, used => Beyond(used) > 0 ? Forbidden : Switching(used), Bundles);

    /// <summary>The layers in use and the seconds that they take, whatever the limits.</summary>
    public LayerCosts Unlimited => new(order, settings.WithoutLayerLimits, plan);

    private double Beyond(bool[] used) => LayersBeyond(used) + SecondsBeyond(used);

    private double SecondsBeyond(bool[] used)
    {
        if (settings.MaxSeconds is not { } most)
        {
            return 0;
        }

        var withinLayers = plan!.Seconds - plan.Switching - plan.Turning;
        var firstSpots = used.AsSpan().Count(true) * settings.Machine.SpotSeconds;
        return Math.Max(0, Switching(used) - firstSpots + withinLayers - most + Rounding * most);
    }

    private int LayersBeyond(bool[] used)
    {
        var beyondTotal = Math.Max(0, used.AsSpan().Count(true) - (settings.MaxLayers ?? int.MaxValue));
        if (settings.MaxLayersPerAngle is not { } most)
        {
            return beyondTotal;
        }

        var fromDirection = new int[used.Length];
        for (var g = 0; g < used.Length; g++)
        {
            fromDirection[order.DirectionOf[g]] += used[g] ? 1 : 0;
        }

        return beyondTotal + fromDirection.Sum(count => Math.Max(0, count - most));
    }

    // A layer also costs the one spot that it must at least have, which keeps layers of equal energy from being free.
    private double Switching(bool[] used)
    {
        var machine = settings.Machine;
        var seconds = 0.0;
        var last = -1;
        for (var g = 0; g < used.Length; g++)
        {
            if (used[g])
            {
                seconds = seconds + (last < 0 ? 0 : Between(last, g)) + machine.SpotSeconds;
                last = g;
            }
        }

        return seconds;
    }

    // Both layers are given at rest.
    private double Between(int first, int second)
    {
        var machine = settings.Machine;
        if (!machine.CountsGantryTravel)
        {
            return machine.Switch(Energy(first), Energy(second));
        }

        var transit = machine.Transit(order.Layers[first], order.Layers[second], countsTravel: true);
        return machine.Gantry.Move(0, 0, Math.Abs(transit.Degrees), transit.Switch);
    }

    // An upward switch goes only if a whole beam goes, or if two neighbours are cut at one energy: the first from
    // below, the second from above.
    private IEnumerable<int[]> Bundles(bool[] used)
    {
        var inUse = Indices.Where(used.Length, g => used[g]);
        int[][] beams = [.. inUse.GroupBy(g => order.Layers[g].Beam, (_, beam) => beam.ToArray())];
        var cuts =
            from pair in beams.Zip(beams.Skip(1))
            from energy in pair.First.Select(Energy)
            let below = pair.First.Where(g => Energy(g) < energy)
            let above = pair.Second.Where(g => Energy(g) > energy)
            select below.Concat(above).ToArray();
        return beams.Concat(cuts).Where(bundle => bundle.Length > 1);
    }

    private double Energy(int layer) => order.Layers[layer].Energy;
}
