namespace L0Notebooks;

/// <summary>How much is spent on trying groups. The defaults are for a point at its minimum over its groups.</summary>
/// <param name="Threshold">What a variable must gain to join a group in use.</param>
/// <param name="TrialThreshold">The same in a trial, which takes a pivot for each variable that joins.</param>
internal sealed record GroupPolicy(double Threshold, double TrialThreshold)
{
    // A variable that would add less than this many margins to its group is left for the final refit.
    private const double LeastMarginsGained = 0.02;

    /// <summary>Whether the threshold is asked of every variable, those in use and in an entering group too.</summary>
    public bool IsThin { get; private init; }

    /// <summary>Others come in when a group goes, so it may cost as little as this share of its estimate.</summary>
    public double LeastShareOfEstimate { get; private init; } = 0.2;

    /// <summary>The leaders that are tried in full.</summary>
    public int Finalists { get; private init; } = 4;

    /// <summary>The drops that may pass the ceiling before no more are tried.</summary>
    public int MostMisses { get; private init; } = 24;

    /// <summary>The passes of annealing that share a model.</summary>
    public int PassesPerModel { get; private init; } = 1;

    /// <summary>The passes that an effort of 1 gets, whatever they cost.</summary>
    public int LeastPasses { get; private init; }

    /// <summary>The pivots that a pass takes for each variable in use, about.</summary>
    public double PivotsEach { get; private init; } = 6;

    /// <summary>What every temperature is multiplied by.</summary>
    public double Heat { get; private init; } = 1;

    public static GroupPolicy Whole(double margin) => new(LeastMarginsGained * margin, LeastMarginsGained * margin);

    /// <summary>
    /// For a thinned point. Its models are costly and its estimates nearer the truth, so fewer groups are tried.
    /// The higher threshold in trials makes every exchange look worse than it is, which heat makes up for.
    /// </summary>
    public static GroupPolicy Thin(double margin, double threshold) => Whole(margin) with
    {
        Threshold = threshold,
        TrialThreshold = Math.Max(threshold, LeastMarginsGained * margin),
        IsThin = true,
        LeastShareOfEstimate = 0.45,
        Finalists = 2,
        MostMisses = 6,
        PassesPerModel = 4,
        LeastPasses = 8,
        PivotsEach = 1.3,
        Heat = 3,
    };
}
