using System.Collections.Immutable;

namespace L0Notebooks;

/// <summary>What is known of one front.</summary>
/// <param name="Archive">Every answer found, on this front or a related one.</param>
/// <param name="Probes">The best answer to each setting of this front. The objectives' own minima come first.</param>
/// <param name="Points">Those of them that are distinct and not dominated.</param>
/// <param name="Ranges">How far each objective varies between those minima.</param>
/// <param name="Unexplored">Where further points may lie.</param>
internal sealed record Survey(
    Archive Archive, ImmutableList<Answer> Probes, ImmutableList<Answer> Points, Vec Ranges, Unexplored Unexplored)
{
    /// <summary>The finest share of a range that is told from none.</summary>
    public const double Finest = 1e-6;

    // Points on one support that are this close, as a share of the ranges, are one.
    private const double Indistinct = 1e-9;

    // A new support is offered to the settings under which it does best, until so many have refused it.
    private const int MostRefusals = 4;

    /// <summary>
    /// The share of a range by which a point may be wrong, or may have been taken for another. It is large only where
    /// a range is tiny beside its objective's size.
    /// </summary>
    public double Error { get; private init; }

    public double Uncertainty => Unexplored.Size + Error;

    // The objectives whose range is more than their own minimum's error.
    private int[] Varying { get; init; } = [];

    /// <summary>The survey of an archive whose last answers are the objectives' own minima.</summary>
    public static Survey OfEnds(ParetoProblem problem, Archive archive) =>
        Of(problem, archive, [.. archive.Answers.TakeLast(problem.Count)]);

    /// <summary>The survey with one more reference point solved.</summary>
    public Survey With(ParetoProblem problem, Vec reference, Scratch scratch, Depth? depth = null)
    {
        var archive = Archive.With(problem, Setting.OfOpenReference(reference), scratch, depth);
        var found = archive.Latest;
        var isNew = !found.Point.IsExact && !Probes.Exists(probe => probe.At.Units.Equals(found.At.Units));
        var improved = isNew ? Improved(problem, found, scratch) : Probes;
        return improved == Probes
            ? (this with { Archive = archive }).Adding(problem, found)
            : Of(problem, archive, improved.Add(found));
    }

    public ParetoFront ToFront() => new(Points.Select(Shown)) { Uncertainty = Uncertainty };

    // An objective's own minimum answers the reference point that lies on it, so every setting shown is a reference.
    private FrontPoint Shown(Answer answer) => Probes.Take(Ranges.Count).Contains(answer)
        ? answer.Point with { Setting = answer.Point.Objectives, Merit = 0 }
        : answer.Point;

    private static Survey Of(ParetoProblem problem, Archive archive, ImmutableList<Answer> probes)
    {
        Answer[] ends = [.. probes.Take(problem.Count)];
        var objectives = Enumerable.Range(0, problem.Count);
        Vec ideal = [.. objectives.Select(i => probes.Min(probe => probe.Point.Objectives[i]))];
        Vec spreads = [.. objectives.Select(i => ends.Max(end => end.Point.Objectives[i]) - ideal[i])];
        Vec resolutions = [.. objectives.Select(i => ends.Max(end => problem.ResolutionAt(end.At)[i]))];
        int[] varying = [.. objectives.Where(i => spreads[i] > ErrorOfEnd(i))];

        // An objective that does not vary gets a range against which its rounding is too fine to count.
        var coarse = resolutions / Finest;
        Vec ranges = [.. objectives.Select(i => varying.Contains(i) ? spreads[i] : coarse[i] + double.Epsilon)];
        var empty = new Survey(archive, [], [], ranges, new(ideal, ranges)) { Varying = varying };
        return probes.Aggregate(empty, (survey, probe) => survey.Adding(problem, probe));

        double ErrorOfEnd(int i) =>
            Math.Min(resolutions[i], 2 * ends[i].At.Gap + Tolerances.Epsilon * Math.Abs(ideal[i]));
    }

    private Survey Adding(ParetoProblem problem, Answer probe)
    {
        var point = probe.Point;
        var isEnd = Probes.Count < problem.Count;
        var corner = isEnd ? point.Objectives : point.Setting + Vec.Filled(problem.Count, point.Merit);
        var resolution = problem.ResolutionAt(probe.At) + Indistinct * Ranges;

        // The gap is in the sum of the objectives under the multipliers. With no bound, all is an estimate anyway.
        var ofGap = double.IsFinite(point.Gap) ? point.Gap / point.Multipliers.Dot(Ranges) : 0;
        var isKnown = Points.Exists(known => Covers(known.Point, point));
        return this with
        {
            Probes = Probes.Add(probe),
            Points = isKnown ? Points : Points.RemoveAll(known => Covers(point, known.Point)).Add(probe),
            Unexplored = Unexplored.Without(point.Objectives, corner),
            Error = Varying.Select(i => 2 * resolution[i] / Ranges[i] + ofGap).Append(Error).Max(),
        };

        // Two searches that end at one point agree only to rounding.
        bool Covers(FrontPoint one, FrontPoint other) => Dominance.IsNowhereAbove(
            one.Objectives, one.Units.Equals(other.Units) ? other.Objectives + resolution : other.Objectives);
    }

    private ImmutableList<Answer> Improved(ParetoProblem problem, Answer found, Scratch scratch)
    {
        var probes = Probes;
        var refusals = 0;
        foreach (var (i, probe) in Probes.Index().OrderBy(probe => Regret(probe.Item)))
        {
            var scalarised = problem.For(probe.Setting);
            var offer = Minimax.Refit(scalarised, Archive.StartFrom(found, scalarised, scratch), scratch, probe.At);
            if (scalarised.Beats(offer, probe.At) && !offer.IsUnbounded)
            {
                var point = problem.Finished(probe.Setting, new(offer, Archive.Memory));
                probes = probes.SetItem(i, new(probe.Setting, offer, point));
                continue;
            }

            refusals++;
            if (refusals == MostRefusals)
            {
                break;
            }
        }

        return probes;

        double Regret(Answer probe) => probe.Setting.Faces.Value(found.Point.Objectives) - probe.Point.Merit;
    }
}
