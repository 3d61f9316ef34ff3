using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>Where an arc's spots may be. On the lattice none slides.</summary>
/// <param name="course">The control points.</param>
/// <param name="spacing">The lattice's spacing across the beam.</param>
/// <param name="isOrdered">Whether the layers are a sequence, which may slide in energy but keeps its order.</param>
/// <param name="opensLayers">Whether new spots may lie outside the layers in use.</param>
internal sealed class ArcConfinement(Course course, double spacing, bool isOrdered, bool opensLayers) : Confinement
{
    private static (double, double) Anywhere => (double.NegativeInfinity, double.PositiveInfinity);

    private Atom[] Lattice => field ??= [.. course.Choices.SelectMany(own => own).SelectMany(layer => layer.Spots)];

    public override (double Least, double Most)[][] Boxes(Atom[] atoms)
    {
        if (!course.AreSpotsFree)
        {
            return Array.ConvertAll(atoms, atom => atom.Parameters.Select(own => (own, own)).ToArray());
        }

        var levels = isOrdered ? LevelRanges(atoms) : null;
        return Array.ConvertAll<Atom, (double, double)[]>(
            atoms, atom => [Anywhere, Anywhere, levels?[course.PointOf(atom)] ?? (atom.Level, atom.Level)]);
    }

    public override Atom[] Candidates(Atom[] atoms, int count, Generator random)
    {
        Atom[] open = opensLayers ? Lattice : [.. course.Sequence(atoms).SelectMany(layer => layer.Spots)];
        Atom[] drawn = [.. open.Where(_ => random.Uniform() * open.Length < count)];
        return course.AreSpotsFree
            ? Array.ConvertAll(drawn, atom => atom with { Parameters = atom.Parameters + [Within(), Within(), 0] })
            : [.. drawn.Except(atoms.Select(atom => atom with { Weight = 0 }))];

        double Within() => Math.Min(spacing, SpotSpace.Beyond) * (random.Uniform() - 0.5);
    }

    // Where the energy does not rise, each of the two layers may use half the gap between them. Two of one energy
    // stay, if the gantry leaves no time for a switch.
    private (double Least, double Most)[] LevelRanges(Atom[] atoms)
    {
        Atom[] layers = [.. atoms.DistinctBy(course.PointOf).OrderBy(course.PointOf)];
        var irradiations = course.Timetable(atoms).Irradiations;
        var moves = new Trajectory(course.Machine.Gantry, irradiations, course.Transits(atoms), isDraft: true).Moves;
        (double Least, double Most)[] ranges = [.. course.Choices.Select(_ => Anywhere)];
        foreach (var (first, second, seconds) in layers.Zip(layers.Skip(1), moves))
        {
            var (before, after) = (course.PointOf(first), course.PointOf(second));
            var middle = (first.Level + second.Level) / 2;
            if (first.Level == second.Level && seconds < course.Machine.SwitchDownSeconds)
            {
                ranges[before] = ranges[after] = (middle, middle);
            }
            else if (course.LayerOf(second).Energy <= course.LayerOf(first).Energy)
            {
                ranges[before].Least = Math.Max(ranges[before].Least, Math.Min(first.Level, middle));
                ranges[after].Most = Math.Max(second.Level, middle);
            }
        }

        return ranges;
    }
}
