using L0Notebooks.Numerics;

namespace L0Notebooks.Files;

/// <summary>The machine's limits on a spot, which <c>dij</c> has in monitor units.</summary>
/// <param name="dij">The dose.</param>
/// <param name="layout">Which spots its columns are, if the workspace says.</param>
/// <param name="columns">The number of those columns.</param>
internal sealed class MuBounds(Node dij, SpotLayout? layout, int columns)
{
    // A weight of 1 is this many protons, and so is matRad's monitor unit where a machine has none of its own.
    public const double ProtonsPerWeight = 1e6;

    private Node Unit => dij["numParticlesPerMU"].Or(dij["numOfParticlesPerMU"]);

    private bool LimitAnything => Values(dij["minMU"], 0).Any(least => least != 0)
        || !Values(dij["maxMU"], double.PositiveInfinity).All(double.IsPositiveInfinity);

    /// <summary>The bounds on weights. They apply if the workspace or the user asks for them.</summary>
    public Bounds Read(bool workspaceAsks, bool userAsks, Remarks remarks)
    {
        const string HowTo = "To apply them, pass --bound-mu (BoundMu in code).";
        if (!LimitAnything)
        {
            if (userAsks || workspaceAsks)
            {
                remarks.Warn($"MU bounds were asked for, but dij.minMU and dij.maxMU limit nothing.");
            }

            return Bounds.NonNegative;
        }

        if (!userAsks && !(workspaceAsks && Unit.Exists))
        {
            var cause = workspaceAsks ? "dij.numParticlesPerMU is missing" : "pln.propOpt.boundMU is not set";
            remarks.Warn($"The MU bounds in dij.minMU and dij.maxMU are not used, as in matRad: {cause}. {HowTo}");
            return Bounds.NonNegative;
        }

        if (!Unit.Exists)
        {
            remarks.Warn($"dij.numParticlesPerMU is missing, so a monitor unit is taken as 10⁶ protons.");
        }

        return InWeights();
    }

    private static double[] Values(Node node, double otherwise) => node.Exists ? node.Numbers : [otherwise];

    private static double Weight(double units, double protonsPerUnit) => units * protonsPerUnit / ProtonsPerWeight;

    private Bounds InWeights()
    {
        var perUnit = PerColumn(Unit, ProtonsPerWeight);
        var least = PerColumn(dij["minMU"], 0);
        var most = PerColumn(dij["maxMU"], double.PositiveInfinity);
        for (var j = 0; j < columns; j++)
        {
            var isRange = least[j] >= 0 && least[j] <= most[j] && double.IsFinite(least[j]);
            var hasUnit = perUnit[j] > 0 && double.IsFinite(perUnit[j]);
            Input.Check(
                isRange && hasUnit,
                $"spot {j + 1} has dij.minMU {least[j]}, maxMU {most[j]} and numParticlesPerMU {perUnit[j]}, " +
                $"which give no range of weights.");
        }

        return new([.. least.Zip(perUnit, Weight)], [.. most.Zip(perUnit, Weight)]);
    }

    // matRad's spot removal leaves these lists as they were, with a value for each spot of stf.
    private double[] PerColumn(Node node, double otherwise)
    {
        var values = Values(node, otherwise);
        if (values.Length == columns)
        {
            return values;
        }

        if (values.Length == layout?.All.Length)
        {
            return values.Pick(layout.OfColumn);
        }

        Input.Check(
            values.Distinct().Count() == 1,
            $"{node.Name} has {values.Length} values for {columns} spots. " +
            $"If spots were removed, give the stf from before that, which says whose values they are.");
        return Vec.Filled(columns, values[0]).Raw;
    }
}
