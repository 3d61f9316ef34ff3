using L0Notebooks.Numerics;
using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>The machine's limits on a spot, which <c>dij</c> has in monitor units.</summary>
/// <param name="dij">The dose.</param>
/// <param name="layout">Which spots its columns are, if the workspace says.</param>
/// <param name="columns">The number of those columns.</param>
internal sealed class MuBounds(Node dij, SpotLayout? layout, int columns)
{
    public const string HowTo = "To apply them, pass --bound-mu (BoundMu in code).";

    private Node Unit => dij["numParticlesPerMU"].Or(dij["numOfParticlesPerMU"]);

    public bool LimitAnything => Values(dij["minMU"], 0).Any(least => least != 0)
        || !Values(dij["maxMU"], double.PositiveInfinity).All(double.IsPositiveInfinity);

    /// <summary>The bounds on weights. They apply if the workspace or the user asks for them.</summary>
    public Bounds Read(bool workspaceAsks, bool userAsks, Remarks remarks)
    {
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

    private Bounds InWeights()
    {
        var perUnit = PerColumn(Unit, MonitorUnits.ProtonsPerWeight);
        var least = PerColumn(dij["minMU"], 0);
        var most = PerColumn(dij["maxMU"], double.PositiveInfinity);
        var units = Array.ConvertAll(Indices.All(columns), j => new MonitorUnits(least[j], most[j], perUnit[j]));
        var bad = Array.FindIndex(units, own => !own.IsRange);
        Input.Check(
            bad < 0,
            $"spot {bad + 1} has dij.minMU {least[bad]}, maxMU {most[bad]} and numParticlesPerMU {perUnit[bad]}, " +
            $"which give no range of weights.");
        return MonitorUnits.InWeights(units);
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
