using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>
/// <c>pln.l0</c>: the settings that matRad has no place for, kept so that a workspace gives the same dose again.
/// </summary>
internal static class OwnSettings
{
    public const string Field = "l0";

    public static string[] Names =>
    [
        Field, "margin", "rangeShifter", "lowestEnergy", "stoppingPowers", "halo",
        "spotSigma", "ripple", "sourceDistance",
    ];

    public static MatValue Of(DoseSettings settings)
    {
        var table = settings.StoppingPowers.Table;
        var fields = new Dictionary<string, MatValue>
        {
            ["margin"] = Mat.Row(settings.Margin),
            ["rangeShifter"] = Mat.Row(settings.RangeShifter),
            ["lowestEnergy"] = Mat.Row(settings.LowestEnergy),
            ["stoppingPowers"] = new MatNumbers([table.Xs.Count, 2], [.. table.Xs, .. table.Ys]),
            ["halo"] = Mat.Row(settings.BeamModel.HasHalo ? 1 : 0),
        };
        if (settings.BeamModel is AnalyticBeam analytic)
        {
            fields["spotSigma"] = Mat.Row(analytic.SpotSigma);
            fields["ripple"] = Mat.Row(analytic.Ripple);
            fields["sourceDistance"] = Mat.Row(analytic.SourceDistance);
        }

        return Mat.Struct(fields);
    }

    public static DoseSettings Apply(DoseSettings settings, Node own)
    {
        var usual = new AnalyticBeam();
        var table = own["stoppingPowers"].Exists ? own["stoppingPowers"].Numbers : null;
        return settings with
        {
            Margin = own["margin"].NumberOr(settings.Margin),
            RangeShifter = own["rangeShifter"].NumberOr(settings.RangeShifter),
            LowestEnergy = own["lowestEnergy"].NumberOr(settings.LowestEnergy),
            StoppingPowers = table is null
                ? settings.StoppingPowers
                : new(table[..(table.Length / 2)], table[(table.Length / 2)..]),
            BeamModel = new AnalyticBeam
            {
                SpotSigma = own["spotSigma"].NumberOr(usual.SpotSigma),
                Ripple = own["ripple"].NumberOr(usual.Ripple),
                SourceDistance = own["sourceDistance"].NumberOr(usual.SourceDistance),
            },
        };
    }
}
