namespace L0Notebooks;

/// <summary>Watches the gains of Newton's method, which die away wherever there is a minimum.</summary>
/// <param name="FirstGain">The gain of the first step.</param>
/// <param name="LastGain">The gain of the latest.</param>
/// <param name="Undiminished">How many steps in a row have gained about as much as the one before, or more.</param>
internal readonly record struct Divergence(double FirstGain, double LastGain, int Undiminished)
{
    // Gains are suspect after a long run of them that are about as large, or once they have exploded.
    private const int LongRun = 50;
    private const double AboutAsMuch = 0.95, Explosion = 1e60;

    // The last step is then followed on for this many powers of ten. Beyond, rounding in its direction would show.
    private const int Decades = 5;

    public Divergence After(double gain) =>
        new(FirstGain > 0 ? FirstGain : gain, gain, gain >= AboutAsMuch * LastGain ? Undiminished + 1 : 0);

    /// <summary>Whether these gains, ending in a step between two points, show that f has no lower bound.</summary>
    public bool ShowsUnbounded(SearchProblem problem, Point from, Point to, Scratch scratch)
    {
        var isSuspect = !problem.Oracle.IsBuiltIn && (Undiminished >= LongRun || LastGain > Explosion * FirstGain);
        return to.IsUnbounded || (isSuspect && KeepsFalling(problem, from, to, scratch));
    }

    // Whether each decade along the ray falls by at least half as much as the one before. Only the variables that no
    // bound would stop go on.
    private static bool KeepsFalling(SearchProblem problem, Point from, Point to, Scratch scratch)
    {
        var (lower, upper, _) = problem.Region;
        var step = Vec.Own(to.X) - Vec.Own(from.X);
        Vec ray = [.. step.Select((move, j) => double.IsInfinity(move > 0 ? upper[j] : lower[j]) ? move : 0)];
        var value = to.Value;
        var fall = 0.0;
        for (var decade = 1; decade <= Decades && !double.IsNegativeInfinity(value); decade++)
        {
            var next = problem.At((Vec.Own(to.X) + Math.Pow(10, decade) * ray).Raw, scratch).Value;
            if (!(value - next > fall / 2))
            {
                return false;
            }

            fall = value - next;
            value = next;
        }

        return true;
    }
}
