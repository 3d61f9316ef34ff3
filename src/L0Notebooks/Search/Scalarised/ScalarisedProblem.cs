using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>Minimise φ(f₁, …, fₘ) + price·size within a limit, with φ the largest of some faces.</summary>
/// <param name="Oracle">The objectives, less any constants.</param>
/// <param name="Frame">The region, the groups, the effort and the seed. Its own oracle is not used.</param>
/// <param name="Tolerances">Which differences in each objective count.</param>
/// <param name="Faces">φ.</param>
internal sealed record ScalarisedProblem(VectorOracle Oracle, SearchProblem Frame, Tolerances[] Tolerances, Faces Faces)
{
    // A true gain must stand clear of the duality gaps on both sides.
    private const double GapsInAGain = 10;

    private const double LastPlaces = 4 * L0Notebooks.Tolerances.Epsilon;

    /// <summary>The price and the limit.</summary>
    public Aim Aim { get; init; } = Aim.Priced(0);

    /// <summary>The duality gap to which a point is refitted, as a share of the objectives' magnitude.</summary>
    public double Accuracy { get; init; } = 1e-11;

    /// <summary>
    /// Whether Newton's steps are so costly that <see cref="EagerMinimax"/> goes first. It needs faces in the same
    /// units, and no kinks.
    /// </summary>
    public bool HasCostlyHessian { get; init; }

    /// <summary>The share of the magnitude to which a search first softens φ, if not to a weighted sum.</summary>
    public double? SearchWidth { get; init; }

    /// <summary>Whether a bound on one support can be trusted for those within it.</summary>
    public bool IsConvex { get; init; } = true;

    /// <summary>Whether this is a weighted sum of smooth objectives, which needs no softening.</summary>
    public bool IsSmooth => Faces.Count == 1 && Oracle.Kinks == 0;

    /// <summary>Whether anything makes one support preferable to a larger one.</summary>
    public bool ChoosesSupport => Aim.Price > 0 || Aim.Limit < AllUnits.Length || Region.HasFloor;

    /// <summary>Roughly how many times more a refit costs than its size says. Kinks take many Newton steps.</summary>
    public int Expense => Oracle.Kinks > 0 ? 8 : 1;

    public Region Region => Frame.Region;

    /// <summary>The variables or groups that count and may be used.</summary>
    public int[] AllUnits => Frame.UnitsOf(Indices.Where(Frame.Dimension, CanCount));

    /// <summary>The mean of the objectives under some settings, with no price and no limit.</summary>
    public static ScalarisedProblem Of(VectorOracle oracle, SparseProblem settings, Tolerances[] tolerances)
    {
        var equal = Vec.Filled(tolerances.Length, 1.0 / tolerances.Length);
        var mean = new Faces([equal], [0]);
        var smooth = oracle.Softened(new(new(mean, [1], Width: 1), Vec.Zero(oracle.Kinks), KinkWidth: 1));
        var frame = SearchProblem.Of(settings, smooth, oracle.Scales(equal), new(Reference: null));
        return new(oracle, frame, tolerances, mean);
    }

    /// <summary>A point with no multipliers yet but a guess: the shares given, if they fit, or equal ones.</summary>
    public Saddle At(double[] x, Scratch scratch, Vec? shares = null, Vec? odds = null)
    {
        var values = Oracle.Values(x, scratch);
        var guess = shares?.Count == Faces.Count ? shares : Vec.Filled(Faces.Count, 1.0 / Faces.Count);
        var known = odds?.Count == Oracle.Kinks ? odds : Vec.Zero(Oracle.Kinks);
        var value = Frame.Rows?.Holds(x) == false ? double.PositiveInfinity : Faces.Value(values);
        return new(x, values, value, new(Frame.Units(x)), guess, known) { Size = Frame.Size(x) };
    }

    /// <summary>Another point, with this one's multipliers as its guess.</summary>
    public Saddle Near(Saddle known, double[] x, Scratch scratch) => At(x, scratch, known.Shares, known.Odds);

    public double Merit(Saddle at) =>
        at.IsUnbounded ? double.NegativeInfinity : Aim.Merit(at.Value, at.Size);

    /// <summary>The size against which changes in the value near a point are measured.</summary>
    public double Magnitude(Saddle at) => Weighted(at, (tolerances, value) => tolerances.Magnitude(value));

    /// <summary>The same for each face alone, whose units may differ.</summary>
    public Vec Magnitudes(Saddle at)
    {
        Vec own = [.. Tolerances.Zip(at.Values, (tolerances, value) => tolerances.Magnitude(value))];
        return [.. Faces.Normals.Select(own.Dot)];
    }

    /// <summary>A share of that magnitude, and the rounding on top.</summary>
    public double Negligible(Saddle at, double share) =>
        Weighted(at, (tolerances, value) => tolerances.Negligible(value, share)) + Rounding(at);

    /// <summary>The merit that another point must be under to be better than this one by more than rounding.</summary>
    public double ToBeat(Saddle at) =>
        double.IsFinite(Merit(at)) ? Merit(at) - GapsInAGain * Negligible(at, Accuracy) : Merit(at);

    public bool Beats(Saddle point, Saddle other) => Merit(point) < ToBeat(other);

    /// <summary>The second point if it is better, and otherwise the first.</summary>
    public Saddle Better(Saddle best, Saddle other) => Beats(other, best) ? other : best;

    /// <summary>The smooth problem that stands for this one.</summary>
    public SearchProblem Softened(Softening softening)
    {
        var weights = Faces.Weights(softening.Max.Prior);
        var atOrigin = softening.Max.Value([.. Tolerances.Select(own => own.Reference ?? double.NaN)]);
        return Frame with
        {
            Oracle = Oracle.Softened(softening),
            Scales = Oracle.Scales(weights),
            Tolerances = new(double.IsFinite(atOrigin) ? atOrigin : null)
            {
                LeastMagnitude = weights.Dot([.. Tolerances.Select(own => own.LeastMagnitude)]),
                Spread = weights.Zip(Tolerances, (weight, own) => weight > 0 ? weight * own.Spread : 0).Sum(),
            },
        };
    }

    /// <summary>
    /// The softening about a point's multipliers. At a finite width none may be 0, or it would stay so. Each is at
    /// least what would make its face just negligible.
    /// </summary>
    public Softening SofteningAt(Saddle at, double width, double kinkWidth, double mostOdds)
    {
        var whole = Magnitude(at);
        var least = double.IsFinite(width) ? Accuracy / GapsInAGain : 0;
        var floors = Magnitudes(at).Select(own => own > whole && whole > 0 ? least * whole / own : least);
        Vec raised = [.. at.Shares.Zip(floors, Math.Max)];
        Vec odds = [.. at.Odds.Select(own => Math.Clamp(own, -mostOdds, mostOdds))];
        return new(new(Faces, 1 / raised.Sum() * raised, width), odds, kinkWidth);
    }

    /// <summary>The region with some units in use, some open and with no floor, and the rest out.</summary>
    public Region RegionOf(IEnumerable<int> inUse, int[]? open = null)
    {
        var isAllowed = new bool[Frame.Dimension];
        var isOpen = new bool[Frame.Dimension];
        foreach (var unit in inUse.Concat(open ?? []))
        {
            isAllowed[unit] = true;
            isOpen[unit] = open?.Contains(unit) == true;
        }

        var only = Region.Only(j => isAllowed[Frame.UnitOf(j)]);
        return open is null or [] ? only : only.Relaxed(j => isOpen[Frame.UnitOf(j)]);
    }

    // A face that is at the top brings its own rounding, however small its multiplier.
    private double Rounding(Saddle at)
    {
        Vec sizes = [.. at.Values.Select(Math.Abs)];
        var roundings = Faces.Normals.Zip(Faces.Offsets, (normal, offset) => LastPlaces * (normal.Dot(sizes) + offset));
        var atTheTop = roundings.Zip(Faces.Excess(at.Values)).Where(face => face.Second + face.First >= at.Value);
        return atTheTop.Select(face => face.First).DefaultIfEmpty().Max();
    }

    private bool CanCount(int j) => Region.Charged[j] && (Region.Lower[j] != 0 || Region.Upper[j] != 0);

    private double Weighted(Saddle at, Func<Tolerances, double, double> measure) =>
        Faces.Weights(at.Shares).Dot([.. Tolerances.Zip(at.Values, measure)]);
}
