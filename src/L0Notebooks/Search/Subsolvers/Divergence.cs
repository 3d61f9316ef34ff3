namespace L0Notebooks;

/// <summary>Watches the gains of Newton's method, which die away wherever there is a minimum.</summary>
/// <param name="FirstGain">The gain of the first step.</param>
/// <param name="LastGain">The gain of the latest.</param>
/// <param name="Undiminished">How many steps in a row have gained about as much as the one before, or more.</param>
internal readonly record struct Divergence(double FirstGain, double LastGain, int Undiminished)
{
    private const double AboutAsMuch = 0.95, Explosion = 1e60;
    private const int LongRun = 40;

    // A variable that moves by this share of itself is still on its way.
    private const double Moving = 1e-3;

    public Divergence After(double gain) =>
        new(FirstGain > 0 ? FirstGain : gain, gain, gain >= AboutAsMuch * LastGain ? Undiminished + 1 : 0);

    /// <summary>Whether these gains, ending in a step between two points, show that f has no lower bound.</summary>
    public bool ShowsUnbounded(SearchProblem problem, Point from, Point to)
    {
        var keepsFalling = Undiminished >= LongRun || LastGain > Explosion * FirstGain;
        if (problem.Oracle.IsBuiltIn || !keepsFalling)
        {
            return to.IsUnbounded;
        }

        // A loss that crawls towards zero along a narrow valley also gains steadily.
        var isFarBelowZero = to.Value < -Math.Abs(problem.Tolerances.Reference ?? 0);
        return isFarBelowZero && Enumerable.Range(0, problem.Dimension).Any(HeadsForInfinity);

        bool HeadsForInfinity(int j)
        {
            var step = to.X[j] - from.X[j];
            var end = step > 0 ? problem.Region.Upper[j] : problem.Region.Lower[j];
            return double.IsInfinity(end) && Math.Abs(step) > Moving * Math.Abs(from.X[j]);
        }
    }
}
