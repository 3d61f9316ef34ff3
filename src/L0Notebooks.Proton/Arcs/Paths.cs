using System.Runtime.CompilerServices;

namespace L0Notebooks.Proton;

/// <summary>A layer that a sequence may have, and what having it is thought to be worth.</summary>
internal readonly record struct Offer(Choice Choice, double Worth);

/// <summary>
/// Finds the sequence that is worth most, less a price for its seconds, as a longest path. The gantry is taken to
/// cruise at one speed, so a fall in energy costs little, and a rise either empty control points or a slowing down.
/// </summary>
internal sealed class Paths
{
    // Two layers in a row do the same good as far as they lie within so many mm of depth and so many degrees.
    private const double AlikeDepth = 14, AlikeAngle = 40;

    // The speeds, from the cruising one down to rest, at which a transit is tried.
    private const int Speeds = 6;

    private readonly Gantry gantry;
    private readonly double speed, irradiation;

    // For each control point and each earlier one.
    private readonly Step[][] steps;

    /// <summary>The paths at some speed, through layers that each take so many seconds.</summary>
    public Paths(Course course, double speed, double irradiation)
    {
        (gantry, this.speed, this.irradiation) = (course.Machine.Gantry, speed, irradiation);
        var machine = course.Machine;
        var layers = Array.ConvertAll(course.Choices, own => own[0].Layer with { Energy = 0 });
        Transit[][] transits =
            [.. layers.Select((to, k) => Array.ConvertAll(layers[..k], from => machine.Transit(from, to, true)))];
        var known = transits.SelectMany(own => own).Distinct().ToDictionary(transit => transit, transit => new Step(
            Seconds(transit with { Switch = machine.SwitchDownSeconds }),
            Seconds(transit with { Switch = machine.SwitchUpSeconds }),
            Math.Max(0, 1 - Math.Abs(transit.Degrees) / AlikeAngle)));
        steps = Array.ConvertAll(transits, own => Array.ConvertAll(own, transit => known[transit]));
        Longest = known.Values.Select(step => Math.Max(step.Falling, step.Rising)).DefaultIfEmpty().Max();
    }

    // The most seconds from one layer to another.
    private double Longest { get; }

    /// <summary>A sequence with the best path through those offers that lie in a stretch of control points.</summary>
    public Choice[] Changed(Choice[] sequence, Range stretch, IEnumerable<Offer> offers, double price, double overlap)
    {
        var (from, to) = (stretch.Start.Value, stretch.End.Value);
        var before = Array.FindAll(sequence, layer => layer.Point < from);
        var after = Array.FindAll(sequence, layer => layer.Point >= to);
        Offer[] inside = [.. offers.Where(offer => offer.Choice.Point >= from && offer.Choice.Point < to)];

        // The layers beside the stretch are worth so much that every path takes them.
        var kept = 1 + inside.Sum(offer => offer.Worth) + 2 * price * Longest;
        Offer[] all = [.. before.TakeLast(1).Select(Kept), .. inside, .. after.Take(1).Select(Kept)];
        return inside is [] ? sequence : [.. before.SkipLast(1), .. Best(all, price, overlap), .. after.Skip(1)];

        Offer Kept(Choice layer) => new(layer, kept / (1 - overlap));
    }

    /// <summary>The best sequence through some offers, which are in the order of their control points.</summary>
    /// <param name="offers">The offers. At least one is taken.</param>
    /// <param name="price">The worth of a second.</param>
    /// <param name="overlap">The share of its worth that a layer loses after one just like it, under 1.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Choice[] Best(Offer[] offers, double price, double overlap)
    {
        var nodes = Array.ConvertAll(offers, Node.Of);
        var (values, before) = (new double[nodes.Length], new int[nodes.Length]);
        for (var j = 0; j < nodes.Length; j++)
        {
            var (node, from) = (nodes[j], steps[nodes[j].Point]);
            var (best, bestBefore) = (-price * irradiation, -1);
            for (var i = 0; nodes[i].Point < node.Point; i++)
            {
                var value = values[i] - from[nodes[i].Point].Cost(nodes[i], node, price, overlap);
                (best, bestBefore) = value > best ? (value, i) : (best, bestBefore);
            }

            (values[j], before[j]) = (node.Worth + best, bestBefore);
        }

        var last = Array.IndexOf(values, values.Max());
        var backwards = Sequences.Unfold(last, j => before[j], j => before[j] < 0).Prepend(last).Distinct();
        return [.. backwards.Reverse().Select(j => offers[j].Choice)];
    }

    /// <summary>What that maximises.</summary>
    public double Value(Offer[] sequence, double price, double overlap)
    {
        var nodes = Array.ConvertAll(sequence, Node.Of);
        var costs = nodes.Zip(nodes.Skip(1), (from, to) => steps[to.Point][from.Point].Cost(from, to, price, overlap));
        return nodes.Sum(node => node.Worth) - price * irradiation - costs.Sum();
    }

    private double Seconds(Transit transit) => irradiation + (transit.IsWithinAnArc
        ? Enumerable.Range(0, Speeds + 1).Min(step => Passing(transit, speed * step / Speeds))
        : Passing(transit, 0));

    // Close layers leave little room to change speed, so slowing down and up again loses twice what free ramps would.
    private double Passing(Transit transit, double slowed)
    {
        var lost = 2 * gantry.Ramp(speed - slowed) * (speed - slowed) / speed;
        return lost + gantry.Move(slowed, slowed, Math.Abs(transit.Degrees) - slowed * irradiation, transit.Switch);
    }

    private readonly record struct Node(int Point, double Energy, double Depth, double Worth)
    {
        public static Node Of(Offer offer) =>
            new(offer.Choice.Point, offer.Choice.Layer.Energy, offer.Choice.Depth, offer.Worth);
    }

    /// <summary>The seconds from one control point to another as the energy falls or rises.</summary>
    /// <remarks>An energy that stays counts as a fall, since it is of little use and should be free to slide.</remarks>
    private readonly record struct Step(double Falling, double Rising, double Likeness)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Cost(in Node from, in Node to, double price, double overlap)
        {
            var seconds = to.Energy > from.Energy ? Rising : Falling;
            var alike = Likeness * (1 - Math.Abs(to.Depth - from.Depth) * (1 / AlikeDepth));
            return price * seconds + (alike > 0 ? overlap * alike * double.MinNative(from.Worth, to.Worth) : 0);
        }
    }
}
