using static System.FormattableString;

namespace L0Notebooks.Proton;

/// <summary>Where a plan's LET has risen from its optimum's, and how planning forbids that.</summary>
internal static class LetChange
{
    // The share by which an organ's LET may rise without a warning.
    private const double Notable = 0.05;

    /// <summary>The case with an allowance on the LET of each organ that has none of its own.</summary>
    public static ProtonCase Limited(ProtonCase own, double? rise)
    {
        if (rise is not { } most)
        {
            return own;
        }

        own.RequireLet("--max-let-rise (MaxLetRise in code)", inEveryScenario: true);
        DoseAllowance[] limit = [new(DoseFigure.Let, DoseDirection.Rise, most)];
        var limited = Organs(own.Structures).Select(organ => organ with
        {
            Allowances = [.. organ.Allowances.UnionBy(limit, one => (one.Figure, one.Direction))],
        });
        return own with { Structures = limited.Aggregate(own.Structures, Anatomy.With) };
    }

    /// <summary>The organs that get dose in the plan, each with its LET in both. The most risen is first.</summary>
    public static (DoseStructure Organ, double Before, double After)[] OfOrgans(PlanResult result) =>
        !result.Plan.Case.HasLet ? [] :
    [
        .. from organ in Organs(result.Plan.Case.Structures)
           from own in result.Optimum.Statistics().Zip(result.Plan.Statistics())
           where own.First.Structure == organ.Name
           where own.Second.HasDoseBeside(own.First) && (own.First.Let, own.Second.Let) is (not null, not null)
           orderby own.First.Let - own.Second.Let
           select (organ, own.First.Let!.Value, own.Second.Let!.Value),
    ];

    public static string[] Cautions(PlanResult result)
    {
        var rises = OfOrgans(result)
            .Where(own => own.After - own.Before > Math.Max(Notable * own.Before, Allowed(own.Organ)))
            .Select(own => Invariant($"from {own.Before:F2} to {own.After:F2} in '{own.Organ.Name}'"));
        var remedy = result.IsEvaluation ? "" : " --max-let-rise 0 (MaxLetRise in code) forbids that.";
        var where = $"Where organs have dose, the LET in keV/µm has risen from the {result.Baseline}'s";
        return string.Join(", ", rises) is not "" and var list ? [$"{where}: {list}.{remedy}"] : [];
    }

    // The body's LET is mostly that of the targets within it.
    public static IEnumerable<DoseStructure> Organs(ValueList<DoseStructure> structures) => structures
        .Where(structure => structure.Kind == StructureKind.Organ)
        .ExceptBy(structures.Bodies().Select(body => body.Name), structure => structure.Name);

    private static double Allowed(DoseStructure organ) => organ.Allowances
        .Where(one => one.Figure == DoseFigure.Let && one.Direction == DoseDirection.Rise)
        .Min(one => (double?)one.Gy) ?? 0;
}
