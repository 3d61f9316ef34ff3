using MathNet.Numerics;

namespace L0Notebooks;

/// <summary>Builds up thousands of atoms from none, with no stored columns. Each step ends with a slide.</summary>
internal static class Growth
{
    private const int Iterations = 25;

    // Candidates overlap, so each enters with this share of the weight that it would take alone.
    private const double FirstShare = 0.1;

    // The logarithm of a common factor on weights is sought within this of 0.
    private const double WidestScaling = 12;

    /// <summary>About so many atoms at random, beside some others that say where they may go.</summary>
    public static Mixture Sown(AtomProblem problem, Mixture at, Atom[] guides, int count)
    {
        var (drawn, next) = Pricing.Drawn(problem, at with { Atoms = guides }, count);
        var even = next.At(problem, [.. guides.Concat(drawn).Distinct().Select(atom => atom with { Weight = 1 })]);
        var loss = even.Smooth(problem);
        var weight = Math.Exp(FindMinimum.OfScalarFunctionConstrained(Value, -WidestScaling, WidestScaling));
        return Slid(problem, even, even.Atoms.Select(atom => atom with { Weight = weight }));

        double Value(double logarithm) => loss.Value((Math.Exp(logarithm) * Vec.Own(even.Image)).Raw);
    }

    /// <summary>Adds up to so many atoms, by what each would gain alone.</summary>
    public static Mixture Grown(AtomProblem problem, Mixture at, int count)
    {
        var (priced, next) = Pricing.Priced(problem, at, count);
        var entering = priced.Select(atom => atom with { Weight = FirstShare * atom.Weight });
        return Slid(problem, next, at.Atoms.Concat(entering));
    }

    /// <summary>Other atoms, with their weights brought within bounds.</summary>
    public static Mixture Slid(AtomProblem problem, Mixture at, IEnumerable<Atom> atoms)
    {
        return new Slide(problem, at.At(problem, Spacing.Apart(problem, [.. atoms.Select(Bounded)]))).For(Iterations);

        Atom Bounded(Atom atom)
        {
            var (least, most) = problem.WeightsOf(atom);
            return atom with { Weight = Math.Clamp(atom.Weight, least, most) };
        }
    }
}
