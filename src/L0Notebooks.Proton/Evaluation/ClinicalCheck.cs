namespace L0Notebooks.Proton;

/// <summary>One clinical goal, as a plan passes or fails it over the whole structure.</summary>
/// <param name="Structure">The structure's name.</param>
/// <param name="Goal">The goal.</param>
/// <param name="Value">The nominal figure in the goal's unit, or null if the case cannot give it.</param>
/// <param name="WorstValue">The same in the scenario where it is worst.</param>
public sealed record ClinicalCheck(string Structure, ClinicalGoal Goal, double? Value, double? WorstValue)
{
    /// <summary>Whether the nominal dose passes. A goal with no figure does not.</summary>
    public bool IsMet => Goal.IsMetBy(Value);

    /// <summary>Whether the dose passes in every scenario.</summary>
    public bool IsMetInEveryScenario => Goal.IsMetBy(WorstValue);

    internal static ValueList<ClinicalCheck> Of(Judgement plan)
    {
        var structures = plan.Rows.Structures;
        var highest = structures.Select(structure => structure.Prescription).DefaultIfEmpty().Max();
        return [.. structures.SelectMany(structure => structure.ClinicalGoals.Select(goal => Check(structure, goal)))];

        ClinicalCheck Check(DoseStructure structure, ClinicalGoal goal)
        {
            if (structure.Voxels.Count == 0 || structure.ShareOffGrid > 0)
            {
                return new(structure.Name, goal, null, null);
            }

            double? prescription = structure.Prescription > 0 ? structure.Prescription : highest > 0 ? highest : null;
            double?[] values =
            [
                .. from scenario in plan.InScenarios
                   let dose = scenario.Judgement.Statistics.First(own => own.Structure == structure.Name)
                   select goal.Measure(dose, prescription),
            ];
            return new(structure.Name, goal, values[0], goal.IsMinimum ? values.Min() : values.Max());
        }
    }
}
