using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>Finds where new atoms would help, from the loss's gradient and with no stored matrix.</summary>
internal static class Pricing
{
    // For each atom that is wanted so many are priced, and at least so many in all.
    private const int TriedForEach = 6, LeastTried = 400;

    /// <summary>The atoms that would each gain most alone, with no weight yet, and the state to go on from.</summary>
    public static (Atom[] Atoms, Mixture At) Best(AtomProblem problem, Mixture at, int count)
    {
        var (atoms, next) = Priced(problem, at, count);
        return (Array.ConvertAll(atoms, atom => atom with { Weight = 0 }), next);
    }

    /// <summary>The same, each with the weight that it would take alone.</summary>
    public static (Atom[] Atoms, Mixture At) Priced(AtomProblem problem, Mixture at, int count)
    {
        var (candidates, next) = Drawn(problem, at, Math.Max(LeastTried, TriedForEach * count));
        var offers = Offers(problem, at, candidates);
        var best = Indices.Best(Array.ConvertAll(offers, offer => offer.Gain), count, floor: 0);
        return ([.. best.Select(j => candidates[j] with { Weight = offers[j].Weight })], next);
    }

    /// <summary>For each of some atoms, the weight that it would take alone and what that would gain.</summary>
    public static (double Weight, double Gain)[] Offers(AtomProblem problem, Mixture at, Atom[] candidates)
    {
        var family = problem.Family.Near(candidates);
        var slopes = family.Products(candidates, at.Smooth(problem).SlopeAt(at.Image));
        var squares = family.Squares(candidates, at.Curvature(problem));
        var burden = at.Burden.Slopes(at.Atoms);
        return [.. candidates.Select((atom, j) => Offer(problem, atom, slopes[j][0] + burden(atom), squares[j][0]))];
    }

    /// <summary>About so many atoms at random, each at a level that a new one may have.</summary>
    public static (Atom[] Atoms, Mixture At) Drawn(AtomProblem problem, Mixture at, int count)
    {
        var random = new Generator(at.Random);
        var drawn = problem.Confinement?.Candidates(at.Atoms, count, random) ?? Anywhere(problem, at, count, random);
        return (drawn, at with { Random = random.Split() });
    }

    private static Atom[] Anywhere(AtomProblem problem, Mixture at, int count, Generator random)
    {
        var drawn = problem.Family.Candidates(count, random);
        return [.. problem.SharesLevels ? Joining(at.Atoms, drawn) : drawn.Select(problem.OnALevel)];
    }

    private static (double Weight, double Gain) Offer(AtomProblem problem, Atom atom, double slope, double curvature)
    {
        var (least, most) = problem.WeightsOf(atom);
        var mayEnter = slope < 0 ? most > 0 : least < 0;
        return mayEnter && curvature > 0 ? (-slope / curvature, slope * slope / (2 * curvature)) : (0, 0);
    }

    // Each candidate goes to the nearest level in use of its kind.
    private static IEnumerable<Atom> Joining(Atom[] atoms, Atom[] candidates)
    {
        var levels = atoms.DistinctBy(atom => atom.Group).ToLookup(atom => atom.Kind, atom => atom.Level);
        return from candidate in candidates
               where levels.Contains(candidate.Kind)
               select candidate.AtLevel(levels[candidate.Kind].MinBy(level => Math.Abs(level - candidate.Level)));
    }
}
