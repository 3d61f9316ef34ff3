namespace L0Notebooks;

/// <summary>How much is spent on trying groups.</summary>
/// <param name="Fee">What a variable must gain to join a group in use.</param>
/// <param name="TrialFee">The same in a trial, which only ranks groups and takes a pivot for each that joins.</param>
/// <param name="UntriedShare">
/// Others come in when a group goes, so one that was never tried may cost as little as this share of its estimate.
/// </param>
/// <param name="MostMisses">The drops that may pass the ceiling before no more are tried.</param>
/// <param name="IsThin">Whether the fee is asked of every variable, those in use and in an entering group too.</param>
internal sealed record GroupPolicy(double Fee, double TrialFee, double UntriedShare, int MostMisses, bool IsThin)
{
    /// <summary>The passes of annealing on a thinned point at an effort of 1, and how many share a model.</summary>
    public const int ThinPasses = 4, ThinPassesPerModel = 2;

    // A variable that would add less than this many margins to its group is left for the final refit.
    private const double LeastMarginsGained = 0.02;

    /// <summary>For a point at its minimum over its groups.</summary>
    public static GroupPolicy Whole(double margin) =>
        new(LeastMarginsGained * margin, LeastMarginsGained * margin, UntriedShare: 0.2, MostMisses: 24, IsThin: false);

    /// <summary>For a thinned point. Few variables come in there, so the estimates are nearer the truth.</summary>
    public static GroupPolicy Thin(double margin, double fee) =>
        new(fee, Math.Max(fee, LeastMarginsGained * margin), UntriedShare: 0.6, MostMisses: 6, IsThin: true);
}
