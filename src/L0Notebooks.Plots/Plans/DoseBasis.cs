using L0Notebooks.Proton;
using static System.FormattableString;

namespace L0Notebooks.Plots;

/// <summary>Where a plan's doses come from, in words.</summary>
internal static class DoseBasis
{
    /// <summary>The points that its figures were taken at.</summary>
    public static string Of(Plan plan) => plan switch
    {
        { IsRecomputed: true } =>
            $"Dose figures are recomputed at {plan.Judged.Rows.Dose.Rows} points that no plan is fitted on, by volume.",
        { Case.Sampling: DoseSampling.Volumes } => "Dose figures are those of the points that the plan was fitted on.",
        _ => "Dose figures are those of the dose grid's voxels. A plan fitted on them may be worse between them.",
    };

    public static string Model(ProtonCase protonCase) => protonCase.Origin?.Settings.BeamModel switch
    {
        null => "given as a matrix",
        AnalyticBeam beam =>
            Invariant($"built-in pencil beams, with σ {beam.SpotSigma} mm in air and a ripple of {beam.Ripple} mm"),
        var beam => $"pencil beams of machine '{beam.Name}', {(beam.HasHalo ? "with" : "without")} a halo",
    };

    public static string? StoppingPowers(ProtonCase protonCase)
    {
        if (protonCase.Origin is not { Settings: var settings, Steering: var steering })
        {
            return null;
        }

        var isUsual = settings.StoppingPowers == Proton.StoppingPowers.Default;
        var table = isUsual ? "matRad's default table" : "the table given";
        var source = steering.GivenPowers is null ? table : "given for each voxel";
        return $"{source}; what lies outside the structures {(settings.TraceOutside ? "counts" : "is empty")}";
    }
}
