using L0Notebooks.Proton;

namespace L0Notebooks.Study;

/// <summary>What the study plans.</summary>
internal static class Design
{
    // The copy of OpenKBP that was used lacks the CT of pt_8.
    private static readonly string[] Ten =
        ["pt_1", "pt_2", "pt_3", "pt_4", "pt_5", "pt_6", "pt_7", "pt_9", "pt_10", "pt_11"];

    // Those whose optima have the fewest spots. Scenarios take memory in proportion.
    private static readonly string[] Five = ["pt_5", "pt_6", "pt_7", "pt_10", "pt_11"];

    public static PlanSettings Spots { get; } = new();

    public static PlanSettings Layers { get; } = new() { Minimise = Minimise.Layers };

    public static PlanSettings BestInTime { get; } = new()
    {
        Minimise = Minimise.Objective,
        MaxSeconds = 130,
        FreeSpots = true,
        Machine = new() { CountsGantryTravel = true },
    };

    public static Part Nominal { get; } = new("nominal", Ten, "{}",
    [
        Spots,
        Spots.By(PlanMethod.ReweightedL1),
        Spots.By(PlanMethod.DropLightest),
        Spots.Freed(),
        Spots.Freed().By(PlanMethod.ReweightedL1),
        Layers,
        Layers.By(PlanMethod.ReweightedL1),
        Layers.Freed(),
        Layers.Freed().By(PlanMethod.ReweightedL1),
    ]);

    public static Part Robust { get; } =
        new("robust", Five, """{ "setupError": 3, "rangeError": 3.5, "robustness": "COWC" }""", [Spots]);

    public static Part Arcs { get; } = new(
        "arcs",
        Five,
        """
        { "beams": [{ "arc": { "from": 180, "to": 177.5, "step": 2.5, "direction": "clockwise", "dynamic": true } }] }
        """,
        [BestInTime]);

    /// <summary>The arcs' rival: the protocol's three beams, with the same freedom and the same time.</summary>
    public static Part Fixed { get; } = new("fixed", Five, "{}", [BestInTime]);

    public static PlanSettings By(this PlanSettings request, PlanMethod method) => request with { Method = method };

    public static PlanSettings Freed(this PlanSettings request) => request with { FreeSpots = true };
}
