using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>
/// Proposes a change to one stretch of a fitted arc, from the gradient of the true objective. A layer in use is worth
/// what dropping its spots would cost, and another layer what adding its best spots would gain. Other spots make up
/// for much of either, so only a share of the curvature is taken to be left. The smaller it is, the bolder the change.
/// </summary>
internal sealed class Resequencing
{
    /// <summary>The control points whose layers are priced.</summary>
    public const int Width = 28;

    // Of each such layer so many spots are priced on average, and it would start with the best few.
    private const int PricedSpots = 24, FirstSpots = 16;

    // Worths hold for a small change only, so no more than this share of the layers enter or leave, or else so many.
    private const double ChangedShare = 0.06, LeastChanged = 2;

    // The share of the limit by which a sequence may pass it, since caps will cost little.
    private const double Excess = 0.003;

    // The paths that are tried, and the range of their prices as shares of the mean worth of a second.
    private const int Tries = 150;
    private const double LeastPrice = 0.05, GreatestPrice = 1.5, MostOverlap = 0.6;

    // For variety, each path sees the worths shaken by a factor whose logarithm is within this.
    private const double MostShaken = 6;

    // In mm. Of new layers that mend one cube of this side, each counts half as much as the one before.
    private const double Cube = 20;

    private readonly ArcFitting fitting;
    private readonly double limit;
    private readonly Generator random;
    private readonly Choice[] present;
    private readonly Dictionary<Choice, Appraisal> appraisals;
    private readonly int from, to;

    /// <summary>Prices the stretch that lies at some share of the way along the arc.</summary>
    public Resequencing(ArcFitting fitting, Mixture at, double limit, double place, double leftCurvature)
    {
        (this.fitting, this.limit, random) = (fitting, limit, new(at.Random));
        present = Course.Sequence(at.Atoms);
        var middle = (int)double.Lerp(present[0].Point, present[^1].Point + 1, place);
        (from, to) = (Math.Max(0, middle - Width / 2), Math.Min(Course.Points, middle + Width / 2));
        var irradiations = Course.Timetable(at.Atoms).Irradiations;
        appraisals = InUse(at, irradiations, leftCurvature)
            .Concat(Priced(at, irradiations.Average(), leftCurvature))
            .ToDictionary();
    }

    private Course Course => fitting.Course;

    /// <summary>
    /// The spots of the best sequence found that has not been tried. It must promise a gain, unless the whole course is
    /// one stretch: there trials are cheap, and worths are poor guides since each layer matters so much.
    /// </summary>
    public Atom[]? Proposal(IReadOnlySet<ValueList<Layer>> tried)
    {
        var start = new Found(present, Course.Points > Width ? Worth(present) : 0);
        var best = Enumerable.Range(0, Tries).Aggregate(start, (last, _) => Better(last, Changed(last.Layers), tried));
        return best == start ? null : [.. best.Layers.SelectMany(layer => appraisals[layer].Spots)];
    }

    private IEnumerable<(Choice, Appraisal)> InUse(Mixture at, double[] irradiations, double leftCurvature)
    {
        var spots = at.Atoms.Zip(fitting.Masses(at)).ToLookup(own => Course.PointOf(own.First));
        return present.Zip(irradiations, (layer, seconds) => (layer, new Appraisal(
            leftCurvature * spots[layer.Point].Sum(own => own.Second * own.Second) / 2,
            seconds,
            [.. spots[layer.Point].Select(own => own.First)],
            Gains: [])));
    }

    private IEnumerable<(Choice, Appraisal)> Priced(Mixture at, double seconds, double leftCurvature)
    {
        Choice[] layers =
        [
            .. Course.Choices[from..to].SelectMany(own => own)
                .ExceptBy(present.Select(layer => layer.Spots[0].Group), layer => layer.Spots[0].Group),
        ];
        var share = (double)PricedSpots * layers.Length / layers.Sum(layer => layer.Spots.Length);
        Atom[] drawn = [.. layers.SelectMany(layer => layer.Spots).Where(_ => random.Uniform() < share)];
        var offers = Pricing.Offers(fitting.Problem, at.Under(fitting.Problem, Burden.None), drawn);
        var gaining = drawn.Zip(offers, (spot, own) => (Spot: spot with { Weight = own.Weight }, own.Gain))
            .Where(own => own.Gain > 0)
            .ToLookup(own => own.Spot.Group);
        return layers.Where(layer => gaining.Contains(layer.Spots[0].Group)).Select(layer => (layer, Appraised(layer)));

        Appraisal Appraised(Choice layer)
        {
            var best = gaining[layer.Spots[0].Group].OrderByDescending(own => own.Gain).Take(FirstSpots).ToArray();
            var gains = best.AggregateBy(own => CubeOf(own.Spot), 0.0, (sum, own) => sum + own.Gain / leftCurvature);
            var byCube = gains.ToArray();
            return new(byCube.Sum(gain => gain.Value), seconds, [.. best.Select(own => own.Spot)], byCube);
        }
    }

    private Xyz CubeOf(Atom spot) => Course.Aiming.PeakOf(spot) is { } peak
        ? new(Math.Floor(peak.X / Cube), Math.Floor(peak.Y / Cube), Math.Floor(peak.Z / Cube))
        : default;

    private Choice[] Changed(Choice[] sequence)
    {
        var first = from + (int)((to - from) * random.Uniform());
        var stretch = first..Math.Min(to, first + 2 + (int)(Width * random.Uniform()));
        var spread = MostShaken * random.Uniform() * random.Uniform();
        var offers = appraisals
            .Select(own => new Offer(own.Key, own.Value.Worth * Math.Exp(spread * (2 * random.Uniform() - 1))))
            .OrderBy(own => own.Choice.Point);
        var price = Worth(present) / limit * LeastPrice * Math.Pow(GreatestPrice / LeastPrice, random.Uniform());
        var paths = Course.Paths[(int)(Course.Paths.Length * random.Uniform())];
        return paths.Changed(sequence, stretch, offers, price, MostOverlap * random.Uniform());
    }

    // A sequence that takes too long loses layers at its less worthy end.
    private Found Better(Found best, Choice[] other, IReadOnlySet<ValueList<Layer>> tried)
    {
        var changes = Math.Max(other.Except(present).Count(), present.Except(other).Count());
        var isSmall = changes > 0 && changes <= Math.Max(LeastChanged, ChangedShare * present.Length);
        if (other is [] || !isSmall || Worth(other) <= best.Worth || tried.Contains(Course.LayersOf(other)))
        {
            return best;
        }

        var irradiations = Array.ConvertAll(other, layer => appraisals[layer].Seconds);
        var transits = Course.Transits([.. other.Select(layer => layer.Spots[0])]);
        return fitting.Fits(irradiations, transits, limit, Excess)
            ? new(other, Worth(other))
            : Better(best, Worth(other[1..]) > Worth(other[..^1]) ? other[1..] : other[..^1], tried);
    }

    private double Worth(Choice[] sequence)
    {
        var own = Array.ConvertAll(sequence, layer => appraisals[layer]);
        var cubes = own.SelectMany(layer => layer.Gains).GroupBy(gain => gain.Key, gain => gain.Value);
        var gained = cubes.Sum(gains => gains.OrderDescending().Select((gain, i) => Math.ScaleB(gain, -i)).Sum());
        return own.Where(layer => layer.Gains is []).Sum(layer => layer.Worth) + gained;
    }

    private sealed record Found(Choice[] Layers, double Worth);

    /// <summary>A layer's worth, seconds and spots. A new one's worth is split by the cubes that it mends.</summary>
    private sealed record Appraisal(double Worth, double Seconds, Atom[] Spots, KeyValuePair<Xyz, double>[] Gains);
}
