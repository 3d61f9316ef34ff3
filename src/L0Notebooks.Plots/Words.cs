using System.Text.RegularExpressions;

namespace L0Notebooks.Plots;

/// <summary>The library's named values as a reader would say them.</summary>
internal static partial class Words
{
    public static string Of(Enum value) => value switch
    {
        StopReason.Stationary => "at a stationary point",
        StopReason.StepLimit => "at the limit on steps",
        StopReason.NonFinite => "at a value that is not finite",
        StopReason.Ended => "interrupted, or cut short",
        ProofObstacle.Stopped => "interrupted",
        ParetoKind.Pareto => "Pareto optimal",
        ParetoKind.WeakPareto => "weakly Pareto optimal",
        _ => InnerCapital().Replace($"{value}", " $0").ToLowerInvariant(),
    };

    [GeneratedRegex("(?<=.)[A-Z]")]
    private static partial Regex InnerCapital();
}
