using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>
/// Seeks the sequence that best covers the targets within a limit on its seconds. Worths interact, so each trial
/// finds the best path through one stretch, and the cover and the gantry's own timing judge it.
/// </summary>
/// <param name="course">The control points.</param>
/// <param name="cover">The targets.</param>
/// <param name="limit">The most seconds, which may be infinite.</param>
/// <param name="irradiation">The seconds that all the layers take together.</param>
internal sealed class Sequencing(Course course, Cover cover, double limit, double irradiation)
{
    // Independent walks, of which the best is taken.
    private const int Walks = 2;

    private const int TrialsForEachPoint = 10;

    // The control points in a stretch. Short ones are drawn more often.
    private const int ShortestStretch = 4, LongestStretch = 44;

    // The price of the whole limit at first, as a share of the demands.
    private const double FirstPrice = 0.2;

    // After each trial the price moves by this times the share by which the limit is missed, up to some share.
    private const double PriceGain = 0.15, WidestMiss = 0.1;

    // A first trial may lose about as much as so many seconds are worth, and the last one nothing.
    private const double FirstTemperature = 0.5;

    // The share of its worth that a layer loses after one just like it is drawn between these.
    private const double LeastOverlap = 0.3, MostOverlap = 0.99;

    // Heavy layers can be lightened at little cost, so the layers' times vary only as this power of their loads.
    private const double Evenness = 0.75;

    /// <summary>The best sequence found, which is empty if none was within the limit.</summary>
    public Choice[] Best(RandomState seed, CancellationToken stop)
    {
        var random = new Generator(seed);
        var seeds = Array.ConvertAll(Indices.All(Walks), _ => random.Split());
        var found = new Tried[Walks];
        Workers.For(Walks, double.MaxValue, i => found[i] = Walked(new(seeds[i]), stop));
        return found.MinBy(own => own.Unmet)!.Layers;
    }

    public Tried Judged(Choice[] layers)
    {
        var service = cover.Service(layers);
        return new(layers, cover.Unmet(service), layers is [] ? 0 : Seconds(layers, service));
    }

    private Tried Walked(Generator random, CancellationToken stop)
    {
        var trials = TrialsForEachPoint * course.Points;
        var walk = Enumerable.Range(0, trials).Scan(new Walk(Judged([]), FirstPrice / limit), (last, trial) =>
        {
            stop.ThrowIfCancellationRequested();
            return Step(last, FirstTemperature * (1 - (double)trial / trials), random);
        });
        var within = walk.Select(step => step.At).Where(own => own.Seconds <= limit);
        return within.Prepend(Judged([])).MinBy(own => own.Unmet)!;
    }

    private double Seconds(Choice[] layers, double[] service)
    {
        var loads = Array.ConvertAll(layers, layer => Math.Pow(cover.Load(layer, service), Evenness));
        var total = loads.Sum();
        var own = Array.ConvertAll(loads, load => irradiation * (total > 0 ? load / total : 1.0 / loads.Length));
        return new Trajectory(course.Machine.Gantry, own, course.LooseTransits(layers), isDraft: true).Seconds;
    }

    private Walk Step(Walk last, double temperature, Generator random)
    {
        var (at, price) = last;
        var next = Judged(Proposed(at.Layers, price, random));
        var change = next.Unmet - at.Unmet + price * (next.Seconds - at.Seconds);
        var taken = change <= price * temperature * random.Exponential() ? next : at;
        return new(taken, price * Math.Exp(PriceGain * Math.Clamp(taken.Seconds / limit - 1, -WidestMiss, WidestMiss)));
    }

    // The stretch's present layers count towards the service by a random share, which varies how much is changed.
    private Choice[] Proposed(Choice[] layers, double price, Generator random)
    {
        var length = (int)double.Lerp(ShortestStretch, LongestStretch, random.Uniform() * random.Uniform());
        var end = 1 + (int)((course.Points + length - 1) * random.Uniform());
        var (from, to) = (Math.Max(0, end - length), Math.Min(course.Points, end));
        var inside = Array.FindAll(layers, layer => layer.Point >= from && layer.Point < to);
        var share = random.Uniform();
        var service = (Vec.Own(cover.Service(layers.Except(inside))) + share * Vec.Own(cover.Service(inside))).Raw;
        var offers = course.Choices[from..to].SelectMany(own => own).Select(OfferOf);
        var paths = course.Paths[(int)(course.Paths.Length * random.Uniform())];
        var shaken = price * Math.Exp(random.Uniform() - 0.5);
        var overlap = double.Lerp(LeastOverlap, MostOverlap, random.Uniform());
        return paths.Changed(layers, from..to, offers, shaken, overlap);

        Offer OfferOf(Choice layer) => new(layer, cover.Worth(layer, service, inside.Contains(layer) ? share : 0));
    }

    /// <summary>A sequence, the share of the demands that it leaves unmet, and its seconds.</summary>
    public sealed record Tried(Choice[] Layers, double Unmet, double Seconds);

    private sealed record Walk(Tried At, double Price);
}
