namespace L0Notebooks;

/// <summary>A function's slope in one coordinate by central differences, and how far off that may be.</summary>
internal sealed record SlopeEstimate(double Slope, double Doubt)
{
    /// <summary>The longest step, as a share of a coordinate's size.</summary>
    public const double LongestStep = 1e-2;

    // The shortest, likewise, and the ratio of each step to the next.
    private const double ShortestStep = 1e-12, Ratio = 10;

    // The share of f that rounding may have changed, and the share by which any slope may be off.
    private const double Rounding = 1e-14, Tolerance = 1e-5;

    // The most doubt, as a share of the slope, that leaves an estimate clear.
    private const double ClearDoubt = 0.1;

    public bool IsClear => Doubt < ClearDoubt * Math.Abs(Slope);

    public static double SizeOf(double coordinate) => coordinate != 0 ? Math.Abs(coordinate) : 1;

    /// <summary>
    /// An estimate for each of a range of steps, since the scale on which f varies is not known. Steps at which f is
    /// not finite give none.
    /// </summary>
    public static SlopeEstimate[] AtEachStep(Objective f, Vec x, double value, int j, double longest)
    {
        var decades = Math.Log10(longest) - Math.Log10(ShortestStep) - Math.Log10(SizeOf(x[j]));
        var steps = Enumerable.Range(0, 1 + (int)Math.Round(decades)).Select(k => longest / Math.Pow(Ratio, k));
        SlopeEstimate[] alone = [.. steps.Select(WithStep)];

        var compared = Enumerable.Range(1, alone.Length - 2).Select(BesideItsNeighbours);
        return [.. compared.Where(estimate => double.IsFinite(estimate.Doubt))];

        // Coarse rounding can make one step's differences agree by chance, but hardly those of three.
        SlopeEstimate BesideItsNeighbours(int k)
        {
            var (slope, doubt) = alone[k];
            return new(slope, doubt + Math.Abs(alone[k - 1].Slope - slope) + Math.Abs(alone[k + 1].Slope - slope));
        }

        // A slope lies between the two one-sided differences, at a kink too.
        SlopeEstimate WithStep(double h)
        {
            var forward = Difference(h);
            var backward = Difference(-h);
            var central = (forward + backward) / 2;
            var noise = Rounding * Math.Abs(value) / h + Tolerance * Math.Abs(central);
            return new(central, Math.Abs(forward - backward) / 2 + noise);
        }

        double Difference(double length)
        {
            var moved = x.ToArray();
            moved[j] += length;
            return (f.ValueAt(Vec.Own(moved)) - value) / (moved[j] - x[j]);
        }
    }

    /// <summary>The estimate with the least doubt for its size, if any is clear.</summary>
    public static SlopeEstimate? Clearest(SlopeEstimate[] estimates) =>
        estimates.Where(estimate => estimate.IsClear).MinBy(estimate => estimate.Doubt / Math.Abs(estimate.Slope));

    /// <summary>How far a slope lies beyond what this allows.</summary>
    public double Excess(double slope) => Math.Abs(slope - Slope) - Doubt;
}
