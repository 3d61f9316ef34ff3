using L0Notebooks.Proton;
using L0Notebooks.Tests.Patients;

namespace L0Notebooks.Tests.Arcs;

/// <summary>A small patient for arcs.</summary>
internal static class Tank
{
    public static Patient Patient { get; } = Tanks.Small with
    {
        Fractions = 30,
        Structures =
        [
            Tanks.Small.Structure("Target") with { Goals = [new SquaredDeviation(60, 100)] },
            Tanks.Small.Structure("Body") with { Priority = 1, Goals = [new SquaredOverdosing(15, 200)] },
        ],
    };

    /// <summary>A third of a turn, through 0°.</summary>
    public static DoseSettings Settings { get; } = new()
    {
        Beams = Beam.DynamicArc(ArcDirection.Clockwise, 300, 60, step: 6),
        SpotSpacing = 9,
        LayerSpacing = 6,
        Margin = 2,
        VoxelSize = 6,
    };

    /// <summary>A plan's spots on a case that shares nothing with the planner's.</summary>
    public static Plan Afresh(Plan plan) =>
        new(Patient.ToCase(Settings with { Fields = plan.Case.Origin!.Fields }), plan.Weights, plan.Machine);
}
