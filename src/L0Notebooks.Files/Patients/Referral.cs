using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>A patient, with all that the files read so far say of how to compute the dose.</summary>
internal sealed record Referral(Patient Patient, DoseSettings Settings)
{
    /// <summary>The machine that a workspace names.</summary>
    public string? Machine { get; init; }

    /// <summary>A workspace's MU bounds, which belong to its own spots.</summary>
    public Bounds? WeightBounds { get; init; }

    /// <summary>Why a workspace's scenarios cannot be computed again, unless others take their place.</summary>
    public string? UnknownScenarios { get; init; }

    /// <summary>Whether any file has given the number of fractions.</summary>
    public bool HasFractions { get; init; } = true;

    /// <summary>Whether the files hold an earlier dose, whose rows an objectives file may mean by its voxels.</summary>
    public bool HadDose { get; init; }

    /// <summary>Whether that dose was computed with a machine's halo.</summary>
    public bool Halo { get; init; }

    /// <summary>Whether the CT has a table of stopping powers that is not the one in use.</summary>
    public bool HasOtherTable { get; init; }

    /// <summary>The probabilities of the scenarios, if they are given.</summary>
    public Vec? Probabilities { get; init; }

    /// <summary>Places the spots, once nothing is left that cannot be honoured.</summary>
    public DoseSetup SetUp(bool nominal)
    {
        var remarks = new Remarks(nominal);
        if (UnknownScenarios is { } cause)
        {
            remarks.Refuse(cause, "no scenarios are computed");
        }

        if (WeightBounds is not null && Settings.Fields is null)
        {
            throw Input.Bad($"the workspace's MU bounds belong to its own spots, which the protocol replaces.");
        }

        if (Machine is { } named && named != Settings.BeamModel.Name)
        {
            remarks.Warn(
                $"The workspace is for machine '{Text.Short(named)}', but dose is computed for " +
                $"'{Text.Short(Settings.BeamModel.Name)}'. Name a machine's file with --beam-model.");
        }

        if (HasOtherTable)
        {
            remarks.Warn($"As in matRad, ct.hlut is not used. Give a table as \"stoppingPowers\" in a protocol.");
        }

        if (!HasFractions)
        {
            remarks.Warn($"Nothing gives the number of fractions, so it is 1. Set \"fractions\" in a protocol.");
        }

        return (Patient with { Warnings = [.. Patient.Warnings, .. remarks.Warnings] }).SetUp(Settings);
    }

    /// <summary>The computed case with what its files add to it.</summary>
    public ProtonCase Completed(ProtonCase computed) => computed with
    {
        WeightBounds = WeightBounds ?? computed.WeightBounds,
        Probabilities = Probabilities ?? computed.Probabilities,
    };
}
