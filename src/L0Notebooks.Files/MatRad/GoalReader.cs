using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Reads a structure's objectives and constraints from its cell of <c>cst</c>.</summary>
internal static class GoalReader
{
    private const string ObjectsToStructs =
        "for i = 1:size(cst,1), if iscell(cst{i,6}), " +
        "cst{i,6} = cellfun(@struct, cst{i,6}, 'UniformOutput', false); end, end";

    public static ValueList<DoseGoal> Read(Node cell, string structure, Unsupported limits)
    {
        var goals = new List<DoseGoal>();
        foreach (var goal in cell.Items.Where(IsGiven))
        {
            goals.Add(Goal(goal, structure, limits));
        }

        return [.. goals];
    }

    // pyRadPlan writes a struct with no fields where there is no goal.
    private static bool IsGiven(Node goal) => goal.Exists && goal.Value is not MatStructs { Items: [{ Count: 0 }] };

    private static DoseGoal Goal(Node goal, string structure, Unsupported limits)
    {
        Input.Check(
            goal.Value is not MatSkipped,
            $"the objectives of '{structure}' were saved as MATLAB objects, which only MATLAB can read. " +
            $"Save them as structs: {ObjectsToStructs}");
        var robustness = goal["robustness"].TextOrNull;
        if (robustness is not (null or "" or "none"))
        {
            limits.Refuse(
                $"a goal of '{structure}' has robustness '{robustness}'",
                "it is applied to the nominal scenario");
        }

        var isOld = goal["type"].Exists;
        var kind = isOld ? goal["type"].Text : goal["className"].Text.Split("matRad_")[^1];
        try
        {
            var known = isOld ? Old(kind, goal) : Current(kind, goal);
            if (known is not null)
            {
                return known;
            }
        }
        catch (ArgumentException e)
        {
            throw Input.Bad($"{kind} of '{structure}': {e.Message}");
        }

        limits.Refuse($"'{structure}' has the goal '{kind}'", "that goal is left out");

        // An objective of no weight keeps the structure's claim on its voxels.
        return new SquaredOverdosing(0, 0);
    }

    private static DoseGoal? Current(string kind, Node goal)
    {
        var parameters = Parameters(goal["parameters"]);
        var penalty = goal["penalty"].NumberOr(1);
        var first = Parameter(0);
        var second = Parameter(1);
        return kind switch
        {
            "SquaredDeviation" => new SquaredDeviation(first.Number, penalty),
            "SquaredOverdosing" => new SquaredOverdosing(first.Number, penalty),
            "SquaredUnderdosing" => new SquaredUnderdosing(first.Number, penalty),
            "MeanDose" => new MeanDose(first.Number, penalty, IsQuadratic(second)),
            "EUD" => new Eud(first.Number, second.Number, penalty),
            "MinDVH" => new MinDvh(first.Number, second.Number, penalty),
            "MaxDVH" => new MaxDvh(first.Number, second.Number, penalty),
            "MinMaxDose" => new MinMaxDose(Math.Max(0, first.Number), second.Number),
            "MinMaxMeanDose" => new MinMaxMeanDose(Math.Max(0, first.Number), second.Number),
            _ => null,
        };

        Node Parameter(int i) => parameters.ElementAtOrDefault(i) ?? new($"{goal.Name}.parameters{{{i + 1}}}", null);
    }

    // They are a cell array, or a plain array if all are numbers.
    private static Node[] Parameters(Node list) => list.Value is MatNumbers numbers
        ? [.. numbers.Real.Select(value => new Node(list.Name, new MatNumbers([1, 1], [value])))]
        : list.Items;

    private static bool IsQuadratic(Node choice)
    {
        var wordOrNumber = choice.TextOrNull ?? (object)choice.NumberOr(1);
        return wordOrNumber switch
        {
            "Linear" or 1.0 => false,
            "Quadratic" or 2.0 => true,
            _ => throw choice.Wrong("1 (linear) or 2 (quadratic)"),
        };
    }

    // Before 2019, 'mean' had no reference dose, and 'EUD' was not squared and so has no counterpart.
    private static DoseGoal? Old(string kind, Node goal)
    {
        var dose = goal["dose"];
        var volume = goal["volume"];
        var penalty = goal["penalty"];
        return kind switch
        {
            "square deviation" => new SquaredDeviation(dose.Number, penalty.Number),
            "square overdosing" => new SquaredOverdosing(dose.Number, penalty.Number),
            "square underdosing" => new SquaredUnderdosing(dose.Number, penalty.Number),
            "mean" => new MeanDose(0, penalty.Number),
            "min DVH objective" => new MinDvh(dose.Number, volume.Number, penalty.Number),
            "max DVH objective" => new MaxDvh(dose.Number, volume.Number, penalty.Number),
            "min dose constraint" => new MinMaxDose(min: dose.Number),
            "max dose constraint" => new MinMaxDose(max: dose.Number),
            "min mean dose constraint" => new MinMaxMeanDose(min: dose.Number),
            "max mean dose constraint" => new MinMaxMeanDose(max: dose.Number),
            _ => null,
        };
    }
}
