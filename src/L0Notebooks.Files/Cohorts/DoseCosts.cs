using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>
/// By how much a plan is worse than another of the same patient, each figure in the structure where that is most. A
/// cost is negative if the plan is better in every structure, and null if no structure has the figure.
/// </summary>
public sealed record DoseCosts
{
    private DoseCosts()
    {
    }

    /// <summary>The fall of a target's D95 with no error, in Gy.</summary>
    public double? D95Fall { get; private init; }

    /// <summary>The rise of any structure's D2, in Gy.</summary>
    public double? D2Rise { get; private init; }

    /// <summary>The rise of the mean dose in a structure that is no target, in Gy.</summary>
    public double? MeanRise { get; private init; }

    /// <summary>The rise of the LET in an organ that the plan gives dose, in keV/µm.</summary>
    public double? LetRise { get; private init; }

    /// <summary>The fall of a target's <see cref="StructureFigures.D95UnderErrors"/>.</summary>
    public double? D95FallUnderErrors { get; private init; }

    /// <summary>The fall of a target's <see cref="StructureFigures.D95UnderSpotErrors"/>.</summary>
    public double? D95FallUnderSpotErrors { get; private init; }

    internal static DoseCosts Unknown { get; } = new();

    /// <summary>What a plan costs against a baseline, over the structures that both have.</summary>
    public static DoseCosts Between(IEnumerable<StructureFigures> baseline, IEnumerable<StructureFigures> plan)
    {
        (StructureFigures Before, StructureFigures After)[] all =
            [.. baseline.Join(plan, own => own.Structure, own => own.Structure, (before, after) => (before, after))];
        var targets = Array.FindAll(all, pair => pair.After.Kind == StructureKind.Target);
        var others = Array.FindAll(all, pair => pair.After.Kind != StructureKind.Target);
        return new()
        {
            D95Fall = targets.Max(pair => (double?)pair.Before.D95 - pair.After.D95),
            D2Rise = all.Max(pair => (double?)pair.After.D2 - pair.Before.D2),
            MeanRise = others.Max(pair => (double?)pair.After.Mean - pair.Before.Mean),
            LetRise = others.Where(pair => pair.After.CountsLet).Max(pair => pair.After.Let - pair.Before.Let),
            D95FallUnderErrors = targets.Max(pair => pair.Before.D95UnderErrors - pair.After.D95UnderErrors),
            D95FallUnderSpotErrors =
                targets.Max(pair => pair.Before.D95UnderSpotErrors - pair.After.D95UnderSpotErrors),
        };
    }

    /// <summary>The greatest of each cost.</summary>
    internal static DoseCosts Worst(IReadOnlyCollection<DoseCosts> all) => all.Contains(Unknown) ? Unknown : new()
    {
        D95Fall = all.Max(own => own.D95Fall),
        D2Rise = all.Max(own => own.D2Rise),
        MeanRise = all.Max(own => own.MeanRise),
        LetRise = all.Max(own => own.LetRise),
        D95FallUnderErrors = all.Max(own => own.D95FallUnderErrors),
        D95FallUnderSpotErrors = all.Max(own => own.D95FallUnderSpotErrors),
    };
}
