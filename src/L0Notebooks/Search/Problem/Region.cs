using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>Each variable's interval when in use, and whether it counts towards the size.</summary>
internal sealed record Region(double[] Lower, double[] Upper, bool[] Charged)
{
    // Where a zero will not do as a start. It is not round, so that it is no special point of a formula.
    private const double NotRound = Math.PI / 3;

    // Up to this many variables, a point on every support is tried as a start.
    private const int MostTriedInTurn = 10;

    /// <summary>Whether some variable that counts has an interval that leaves out zero.</summary>
    public bool HasFloor => Indices.Where(Lower.Length, j => Charged[j] && !Holds(j, 0)).Length > 0;

    public bool HasBounds => Lower.Concat(Upper).Any(double.IsFinite);

    /// <summary>The variables that do not count, and so are always in use.</summary>
    public int[] AlwaysIn { get; private init; } = [];

    /// <summary>The variables that have more than one value to take.</summary>
    public int[] Movable => Indices.Where(Lower.Length, j => Lower[j] < Upper[j]);

    /// <summary>The point with nothing in use but what is always in, as near 0 as its bounds allow.</summary>
    public double[] Origin => Clamp(new double[Lower.Length]);

    public static Region Of(SparseProblem problem)
    {
        var dimension = problem.F.Dimension;
        var charged = new bool[dimension];
        Array.Fill(charged, true);
        foreach (var j in problem.AlwaysIn)
        {
            charged[j] = false;
        }

        int[] always = [.. problem.AlwaysIn.Distinct()];
        return new(Each(problem.Bounds.Lower), Each(problem.Bounds.Upper), charged) { AlwaysIn = always };

        double[] Each(Vec ends) => ends.Count == dimension ? ends.Raw : Vec.Filled(dimension, ends[0]).Raw;
    }

    public bool Holds(int j, double value) => Lower[j] <= value && value <= Upper[j];

    /// <summary>Whether each variable is 0 or within its interval.</summary>
    public bool Contains(double[] x) => Indices.NonZero(x).All(j => Holds(j, x[j]));

    /// <summary>Whether a variable at a value has room to move against a slope.</summary>
    public bool CanDescend(int j, double value, double slope) => slope > 0 ? value > Lower[j] : value < Upper[j];

    /// <summary>The convex relaxation: each floor is let down to zero.</summary>
    public Region Relaxed() => Relaxed(_ => true);

    /// <summary>The region with the floors of some variables let down to zero.</summary>
    public Region Relaxed(Func<int, bool> relaxed) => this with
    {
        Lower = [.. Lower.Select((low, j) => Charged[j] && relaxed(j) ? Math.Min(low, 0) : low)],
        Upper = [.. Upper.Select((high, j) => Charged[j] && relaxed(j) ? Math.Max(high, 0) : high)],
    };

    /// <summary>The region in which the variables that count and are not allowed stay at zero.</summary>
    public Region Only(Func<int, bool> allowed) => this with
    {
        Lower = [.. Lower.Select((low, j) => !Charged[j] || allowed(j) ? low : 0)],
        Upper = [.. Upper.Select((high, j) => !Charged[j] || allowed(j) ? high : 0)],
    };

    /// <summary>The region in which some more variables are always in.</summary>
    public Region With(int[] always) => this with
    {
        Charged = [.. Charged.Select((counts, j) => counts && !always.Contains(j))],
        AlwaysIn = [.. AlwaysIn, .. always],
    };

    /// <summary>The same variables with no bounds.</summary>
    public Region WithoutBounds() => this with
    {
        Lower = Vec.Filled(Lower.Length, double.NegativeInfinity).Raw,
        Upper = Vec.Filled(Upper.Length, double.PositiveInfinity).Raw,
    };

    /// <summary>A point of the region with no more variables in use than x.</summary>
    public double[] Clamp(double[] x)
    {
        var clamped = new double[x.Length];
        for (var j = 0; j < x.Length; j++)
        {
            clamped[j] = x[j] == 0 && Charged[j] ? 0 : Math.Clamp(x[j], Lower[j], Upper[j]);
        }

        return clamped;
    }

    /// <summary>The nearest point at which every variable is within its interval, in use or not.</summary>
    public double[] Nearest(double[] x) => [.. x.Select((value, j) => Math.Clamp(value, Lower[j], Upper[j]))];

    /// <summary>Where to try an objective that may not be finite everywhere: the origin, then points near 1.</summary>
    public IEnumerable<double[]> UsualStarts()
    {
        var filled = Filled(new double[Lower.Length]);
        var masks = Enumerable.Range(0, filled.Length <= MostTriedInTurn ? 1 << filled.Length : 0);
        var onSupports = masks.Select(mask => filled.Select((value, j) => (mask >> j & 1) == 1 ? value : 0).ToArray());
        return onSupports.Prepend(filled).Prepend(Origin).Select(Clamp);
    }

    /// <summary>The point with each zero that may be something else moved off zero.</summary>
    public double[] Filled(double[] x) => [.. x.Select((value, j) => value != 0 ? value : OffZero(j))];

    /// <summary>The variables that are not zero at x, and those that are always in.</summary>
    public int[] InUse(double[] x) => [.. Indices.NonZero(x).Union(AlwaysIn)];

    /// <summary>The variables that count and are not zero at x.</summary>
    public int[] Counted(double[] x) => Array.FindAll(Indices.NonZero(x), j => Charged[j]);

    // Inside the bounds, since an objective's domain often ends at them.
    private double OffZero(int j)
    {
        var step = Math.Min(NotRound, (Upper[j] - Lower[j]) / 2);
        var nearest = Math.Clamp(0, Lower[j], Upper[j]);
        return nearest + step < Upper[j] ? nearest + step : nearest - step;
    }
}
