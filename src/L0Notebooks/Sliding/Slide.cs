// Denoyelle, Duval, Peyré and Soubies, "The sliding Frank-Wolfe algorithm" (2019): its non-convex step.
using L0Notebooks.Numerics;
using MathNet.Numerics.Statistics;

namespace L0Notebooks;

/// <summary>Minimises over the weights and the parameters of some atoms together.</summary>
internal sealed class Slide
{
    // No curvature is taken to be under this share of the median of its like, or a light atom would be thrown far.
    private const double LeastCurvature = 0.1;

    private readonly AtomProblem problem;
    private readonly Mixture start;
    private readonly ColumnFamily family;
    private readonly Loss loss;

    // It changes little with an atom's place, so it is held for the slide.
    private readonly Vec ridge;

    // For each atom, the variable of its weight and then of each parameter. Atoms that share a level share that one.
    private readonly int[][] places;
    private readonly double[] first, lower, upper, scales;

    // Room for z and for the loss's gradient. Fresh arrays of that size would take a third of the time.
    private readonly double[] image, slope;

    /// <summary>A slide from a state. Atoms that are on the family's levels may be kept there.</summary>
    public Slide(AtomProblem problem, Mixture start, bool keepsLevels = false)
    {
        this.problem = problem;
        this.start = start;
        family = problem.Family.Near(start.Atoms);
        (image, slope) = (new double[family.Rows], new double[family.Rows]);
        loss = start.Smooth(problem);
        ridge = start.Ridge(problem, start.Atoms) ?? Vec.Zero(start.Atoms.Length);
        places = PlacesOf(start.Atoms, problem.SharesLevels);
        var count = places.SelectMany(own => own).DefaultIfEmpty(-1).Max() + 1;
        (first, lower, upper) = (new double[count], new double[count], new double[count]);
        var boxes = Spacing.Boxes(problem, start.Atoms, keepsLevels);
        foreach (var (i, atom) in start.Atoms.Index())
        {
            (double Least, double Most)[] ends = [problem.WeightsOf(atom), .. boxes[i]];
            double[] values = [atom.Weight, .. atom.Parameters];
            foreach (var (k, place) in places[i].Index())
            {
                (lower[place], upper[place]) = ends[k];
                first[place] = Math.Clamp(values[k], ends[k].Least, ends[k].Most);
            }
        }

        scales = Scales(count);
    }

    /// <summary>What each unit of an atom's weight adds to the objective, beside the loss.</summary>
    public double[]? Prices { get; init; }

    /// <summary>The state after at most so many iterations.</summary>
    public Mixture For(int iterations)
    {
        if (start.Atoms is [])
        {
            return start;
        }

        var method = new BoxLbfgs(Probe, Scaled(lower), Scaled(upper));
        var last = method.From(new double[first.Length]).Take(problem.Thoroughness * iterations + 1).Last();
        return start.At(problem, Spacing.Apart(problem, AtomsAt(last.X)));
    }

    private static int[][] PlacesOf(Atom[] atoms, bool sharesLevels)
    {
        var each = atoms is [var one, ..] ? 1 + one.Parameters.Count - (sharesLevels ? 1 : 0) : 0;
        var shared = atoms.Select(atom => atom.Group).Distinct().Index()
            .ToDictionary(level => level.Item, level => each * atoms.Length + level.Index);
        return [.. atoms.Select((atom, i) => (int[])[.. Enumerable.Range(each * i, each), .. Shared(atom)])];

        int[] Shared(Atom atom) => sharesLevels ? [shared[atom.Group]] : [];
    }

    // A parameter's derivative carries the weight as a factor.
    private static double Factor(Atom atom, int k) => k == 0 ? 1 : atom.Weight;

    // The root of the Gauss-Newton matrix's diagonal.
    private double[] Scales(int count)
    {
        var squares = family.Squares(start.Atoms, start.Curvature(problem));
        var sums = new double[count];
        for (var k = 0; k < (squares is [var one, ..] ? one.Length : 0); k++)
        {
            double[] own = [.. start.Atoms.Select((atom, i) => Math.Pow(Factor(atom, k), 2) * squares[i][k])];
            var least = own.Any(square => square > 0) ? LeastCurvature * own.Where(square => square > 0).Median() : 1;
            foreach (var (i, square) in own.Index())
            {
                sums[places[i][k]] += Math.Max(square, least);
            }
        }

        return Array.ConvertAll(sums, Math.Sqrt);
    }

    private double[] Scaled(double[] values) => [.. values.Select((value, j) => (value - first[j]) * scales[j])];

    private Atom[] AtomsAt(double[] x)
    {
        var atoms = new Atom[places.Length];
        for (var i = 0; i < atoms.Length; i++)
        {
            var values = Array.ConvertAll(places[i], ValueOf);
            atoms[i] = start.Atoms[i] with { Weight = values[0], Parameters = Vec.Own(values[1..]) };
        }

        return atoms;

        // A variable on a bound must come out on it exactly, since a weight of 0 is an atom fewer.
        double ValueOf(int j) => x[j] <= (lower[j] - first[j]) * scales[j]
            ? lower[j]
            : Math.Clamp(first[j] + x[j] / scales[j], lower[j], upper[j]);
    }

    private Probe Probe(double[] x)
    {
        problem.Stop.ThrowIfCancellationRequested();
        var atoms = AtomsAt(x);
        Array.Clear(image);
        family.AddUp(atoms, image);
        var charge = atoms.Select((atom, i) => ((Prices?[i] ?? 0) + ridge[i] * atom.Weight) * atom.Weight).Sum();
        return new(x, loss.Value(image) + charge + start.Burden.Value(atoms), () => Gradient(atoms));
    }

    private double[] Gradient(Atom[] atoms)
    {
        Array.Clear(slope);
        loss.Expand(image, 1, new(slope, secondOrder: false));
        var products = family.Products(atoms, slope);
        var gradient = new double[first.Length];
        var burden = start.Burden.Slopes(atoms);
        for (var i = 0; i < atoms.Length; i++)
        {
            products[i][0] += (Prices?[i] ?? 0) + 2 * ridge[i] * atoms[i].Weight + burden(atoms[i]);
            for (var k = 0; k < places[i].Length; k++)
            {
                gradient[places[i][k]] += Factor(atoms[i], k) * products[i][k] / scales[places[i][k]];
            }
        }

        return gradient;
    }
}
