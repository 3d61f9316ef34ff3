using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>Keeps atoms a least distance apart: exactly, and with no penalty to tune.</summary>
internal static class Spacing
{
    // Atoms are kept this share further apart than asked, so that no rounding brings them too near.
    private const double Rounding = 1e-9;

    /// <summary>
    /// For each atom, the interval of each parameter in one slide. Of two atoms, each may use half the gap that is
    /// left along the line between them.
    /// </summary>
    public static (double Least, double Most)[][] Boxes(AtomProblem problem, Atom[] atoms, bool keepsLevels)
    {
        var boxes = Array.ConvertAll(atoms, Range);
        foreach (var (i, j) in Pairs(problem, atoms))
        {
            var apart = atoms[j].Parameters - atoms[i].Parameters;
            var gap = Math.Max(0, apart.Norm - (1 + Rounding) * problem.LeastDistance);
            var room = gap > 0 ? gap / 2 * apart.Norm / apart.Sum(Math.Abs) : 0;
            foreach (var k in Indices.NonZero(apart.Raw))
            {
                var (low, high) = apart[k] > 0 ? (i, j) : (j, i);
                boxes[low][k].Most = Math.Min(boxes[low][k].Most, atoms[low].Parameters[k] + room);
                boxes[high][k].Least = Math.Max(boxes[high][k].Least, atoms[high].Parameters[k] - room);
            }
        }

        return problem.Confinement is { } rules ? [.. boxes.Zip(rules.Boxes(atoms), Common)] : boxes;

        static (double, double)[] Common((double Least, double Most)[] own, (double Least, double Most)[] other) =>
            [.. own.Zip(other, (a, b) => (Math.Max(a.Least, b.Least), Math.Min(a.Most, b.Most)))];

        (double Least, double Most)[] Range(Atom atom)
        {
            var (lower, upper) = problem.Family.RangeOf(atom.Kind);
            (double, double)[] ends = [.. lower.Zip(upper)];
            var isHeld = keepsLevels && problem.Family.LevelsOf(atom.Kind) is not null && problem.IsOnALevel(atom);
            return isHeld ? [.. ends[..^1], (atom.Level, atom.Level)] : ends;
        }
    }

    /// <summary>
    /// The atoms at their distance. One that lies too near an earlier one is pushed away from it. If there is no room
    /// it gives that one its weight, or where that would be too much, goes to the nearest level with room.
    /// </summary>
    public static Atom[] Apart(AtomProblem problem, Atom[] atoms)
    {
        if (problem.LeastDistance == 0)
        {
            return atoms;
        }

        Dictionary<(int, double), List<Atom>> groups = [];
        foreach (var atom in atoms)
        {
            var alike = Alike(atom);
            var near = alike.FindIndex(other => AreTooNear(other, atom));
            var placed = near < 0 ? atom : Array.Find([.. OtherPlaces(problem, atom, alike[near])], HasRoom);
            if (placed is not null)
            {
                groups[GroupOf(problem, placed)] = Alike(placed);
                groups[GroupOf(problem, placed)].Add(placed);
                continue;
            }

            var (least, most) = problem.WeightsOf(alike[near]);
            alike[near] = alike[near] with { Weight = Math.Clamp(alike[near].Weight + atom.Weight, least, most) };
        }

        return [.. groups.Values.SelectMany(alike => alike)];

        List<Atom> Alike(Atom atom) => groups.GetValueOrDefault(GroupOf(problem, atom)) ?? [];

        bool HasRoom(Atom atom) => !Alike(atom).Any(other => AreTooNear(other, atom));

        bool AreTooNear(Atom a, Atom b) => (a.Parameters - b.Parameters).Norm < problem.LeastDistance;
    }

    // Where levels are shared, another one might be one more than is allowed.
    private static IEnumerable<Atom> OtherPlaces(AtomProblem problem, Atom atom, Atom near)
    {
        var mayLeave = !problem.SharesLevels && near.Weight + atom.Weight > problem.WeightsOf(near).Most;
        var levels = mayLeave ? problem.Family.LevelsOf(atom.Kind) ?? [] : [];
        return levels.OrderBy(level => Math.Abs(level - atom.Level))
            .Select(atom.AtLevel)
            .Where(own => problem.WeightsOf(own) is var (least, most) && least <= own.Weight && own.Weight <= most)
            .Prepend(Pushed(problem, atom, near))
            .OfType<Atom>();
    }

    private static Atom? Pushed(AtomProblem problem, Atom atom, Atom away)
    {
        var apart = atom.Parameters - away.Parameters;
        var to = away.Parameters + (1 + Rounding) * problem.LeastDistance / apart.Norm * apart;
        var (lower, upper) = problem.Family.RangeOf(atom.Kind);
        return to.IsFinite && (to - lower).Min() >= 0 && (upper - to).Min() >= 0 ? atom with { Parameters = to } : null;
    }

    private static IEnumerable<(int, int)> Pairs(AtomProblem problem, Atom[] atoms) =>
        from alike in Indices.All(problem.LeastDistance > 0 ? atoms.Length : 0).GroupBy(i => GroupOf(problem, atoms[i]))
        from i in alike
        from j in alike
        where i < j
        select (i, j);

    private static (int, double) GroupOf(AtomProblem problem, Atom atom) =>
        (atom.Kind, problem.Family.LevelsOf(atom.Kind) is null ? 0 : atom.Level);
}
