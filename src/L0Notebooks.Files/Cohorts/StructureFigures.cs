using System.Text.Json.Nodes;
using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>What a cohort keeps of one structure in one plan. Doses are in Gy for the whole course.</summary>
public sealed record StructureFigures
{
    internal StructureFigures(string structure, StructureKind kind)
    {
        Structure = structure;
        Kind = kind;
    }

    /// <summary>The structure's name.</summary>
    public string Structure { get; }

    /// <summary>Whether it is a target.</summary>
    public StructureKind Kind { get; }

    /// <summary>The mean dose.</summary>
    public double Mean { get; internal init; }

    /// <summary>The dose that 95% of the volume gets.</summary>
    public double D95 { get; internal init; }

    /// <summary>The dose that 2% of the volume gets.</summary>
    public double D2 { get; internal init; }

    /// <inheritdoc cref="DoseStatistics.Let"/>
    public double? Let { get; internal init; }

    /// <summary>
    /// For a patient's target, the lowest D95 under the case's <see cref="ProtonCase.Evaluation"/>, or else under the
    /// 28 errors of 3 mm and 3.5%. An unfinished run has none.
    /// </summary>
    public double? D95UnderErrors { get; internal init; }

    /// <summary>For a patient's target, the mean D95 with a random error of 1 mm in each spot's position.</summary>
    public double? D95UnderSpotErrors { get; internal init; }

    /// <summary>Whether it is an organ with enough dose for its LET to matter.</summary>
    internal bool CountsLet { get; init; }

    /// <summary>The figures of a result's plan or optimum. A run that was stopped must not wait for coverage.</summary>
    internal static ValueList<StructureFigures> Of(Plan plan, PlanResult result)
    {
        var organs = LetChange.Organs(plan.Case.Structures).Select(organ => organ.Name).ToHashSet();
        var coverage = plan.IsRecomputed && result.Stage == PlanStage.Finished ? plan.EvaluatedCoverage : [];
        return [.. plan.Statistics().Zip(result.Optimum.Statistics(), OfStructure)];

        StructureFigures OfStructure(DoseStatistics dose, DoseStatistics inOptimum)
        {
            var underErrors = coverage.FirstOrDefault(target => target.Structure == dose.Structure);
            return new(dose.Structure, plan.Case.Structure(dose.Structure).Kind)
            {
                Mean = dose.Mean,
                D95 = dose.D95,
                D2 = dose.D2,
                Let = dose.Let,
                D95UnderErrors = underErrors?.UnderErrors,
                D95UnderSpotErrors = underErrors?.UnderSpotErrors,
                CountsLet = organs.Contains(dose.Structure) && dose.HasDoseBeside(inOptimum),
            };
        }
    }

    internal static JsonArray ToJson(IEnumerable<StructureFigures> structures) =>
        SummaryFile.List(structures.Select(own => new JsonObject
        {
            ["name"] = own.Structure,
            ["kind"] = SummaryFile.Word(own.Kind),
            ["mean"] = own.Mean,
            ["d95"] = own.D95,
            ["d2"] = own.D2,
            ["let"] = own.Let,
            ["countsLet"] = own.CountsLet,
            ["d95UnderErrors"] = own.D95UnderErrors,
            ["d95UnderSpotErrors"] = own.D95UnderSpotErrors,
        }));

    internal static ValueList<StructureFigures> Read(Json list) =>
    [
        .. from json in list.Exists ? list.Items : []
           select new StructureFigures(json["name"].String, json["kind"].OneOf<StructureKind>())
           {
               Mean = json["mean"].Number,
               D95 = json["d95"].Number,
               D2 = json["d2"].Number,
               Let = json["let"].NumberOrNull,
               CountsLet = json["countsLet"].Flag,
               D95UnderErrors = json["d95UnderErrors"].NumberOrNull,
               D95UnderSpotErrors = json["d95UnderSpotErrors"].NumberOrNull,
           },
    ];
}
