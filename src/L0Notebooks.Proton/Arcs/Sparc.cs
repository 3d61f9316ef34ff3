// Ding, Li, Zhang, Kabolizadeh, Stevens and Yan, "Spot-scanning proton arc (SPArc) therapy" (2016), with the sorting of
// Liu and others, "A novel energy sequence optimization algorithm for efficient SPArc treatment delivery" (2020).
namespace L0Notebooks.Proton;

/// <summary>
/// A rival in the manner of SPArc. Each sector starts as one beam with all its energies, and the lightest layers are
/// dropped. Then each beam is split in two, the higher energies going first, until it has one. Weights are fitted
/// after every split.
/// </summary>
internal sealed class Sparc(ArcFitting fitting, Layouts layouts)
{
    private Course Course => fitting.Course;

    private Aiming Aiming => Course.Aiming;

    private AtomProblem Problem { get; } = fitting.Problem with { Confinement = fitting.Course.Stacked };

    /// <summary>The spots in a sequence, from the control points of each sector.</summary>
    public Mixture From(int[][] layout)
    {
        var sown = fitting.Sown(Problem, layout.SelectMany(sector => Course.Choices[Middle(sector)]));
        var coarse = fitting.Grown(Problem, sown, times: 1);
        var filtered = Growth.Slid(Problem, coarse, layout.SelectMany(sector => Heaviest(coarse, sector)));
        var (_, split) = Sequences.Unfold((Beams: layout, At: filtered), Split, IsDone).Last();
        var layers = Course.Sequence(split.Atoms).ToDictionary(layer => layer.Point);
        var sorted = layout
            .SelectMany(sector => layouts.NeverRising(sector.Where(layers.ContainsKey).Select(point => layers[point])))
            .ToDictionary(layer => layer.Point);
        var atoms = Aiming.Peaks(split.Atoms).Select(own => Aiming.Moved(own, sorted[Course.PointOf(own.Spot)]));
        return Growth.Slid(fitting.Problem, split, Merged(atoms));

        static bool IsDone((int[][] Beams, Mixture At) state) => state.Beams.All(points => points.Length == 1);
    }

    private static int Middle(int[] points) => points[points.Length / 2];

    // On the lattice, two spots may be turned to one place.
    private static IEnumerable<Atom> Merged(IEnumerable<Atom> atoms) => atoms.GroupBy(
        atom => atom with { Weight = 0 }, (spot, alike) => spot with { Weight = alike.Sum(atom => atom.Weight) });

    private IEnumerable<Atom[]> LayersOf(Mixture at, int[] beam) => at.Atoms
        .Where(atom => Course.PointOf(atom) == Middle(beam))
        .GroupBy(atom => atom.Group, (_, layer) => layer.ToArray());

    private IEnumerable<Atom> Heaviest(Mixture at, int[] sector) => LayersOf(at, sector)
        .OrderByDescending(layer => layer.Sum(atom => atom.Weight))
        .Take(sector.Length)
        .SelectMany(layer => layer);

    private (int[][] Beams, Mixture At) Split((int[][] Beams, Mixture At) state)
    {
        var halves = state.Beams.SelectMany(beam => Halves(state.At, beam)).ToArray();
        var atoms = halves.SelectMany(half => half.Layers.SelectMany(layer => Turned(layer, Middle(half.Points))));
        return ([.. halves.Select(half => half.Points)], Growth.Slid(Problem, state.At, Merged(atoms)));
    }

    private (int[] Points, Atom[][] Layers)[] Halves(Mixture at, int[] beam)
    {
        Atom[][] falling = [.. LayersOf(at, beam).OrderByDescending(layer => layer[0].Level)];
        var points = (beam.Length + 1) / 2;
        var layers = (int)Math.Ceiling((double)falling.Length * points / beam.Length);
        return beam is [_]
            ? [(beam, falling)]
            : [(beam[..points], falling[..layers]), (beam[points..], falling[layers..])];
    }

    // From another angle, a layer takes the energy that keeps its peaks at their mean place.
    private IEnumerable<Atom> Turned(Atom[] layer, int point)
    {
        var peaks = Aiming.Peaks(layer);
        var weight = peaks.Sum(own => own.Spot.Weight);
        var depth = peaks.Sum(own => own.Spot.Weight / weight * Aiming.Depth(point, own.Peak));
        var choice = Course.Choices[point].MinBy(own => Math.Abs(own.Depth - depth))!;
        return peaks.Select(own => Aiming.Moved(own, choice));
    }
}
