namespace L0Notebooks.Proton;

/// <summary>One end of a constraint, as a plan meets it or not.</summary>
public sealed record ConstraintCheck
{
    private ConstraintCheck(ConstraintEnd end, (string Name, double[] Doses)[] scenarios)
    {
        var worst = scenarios.MaxBy(one => (end.Side * end.Measure(one.Doses), end.Excess(one.Doses)));
        Structure = end.Structure.Name;
        Limit = end.Limit;
        IsVolume = end.Goal is MinMaxDvh;
        IsRobust = end.Goal.Robustness != Robustness.None;
        Value = end.Measure(scenarios[0].Doses);
        IsMetNominally = !end.IsBrokenBy(scenarios[0].Doses);
        WorstValue = end.Measure(worst.Doses);
        WorstScenario = worst.Name;
        IsMetInEveryScenario = !scenarios.Any(one => end.IsBrokenBy(one.Doses));
    }

    /// <summary>The structure's name.</summary>
    public string Structure { get; }

    /// <summary>The end in words, such as "maximum dose of 45 Gy".</summary>
    public string Limit { get; }

    /// <summary>What is limited, in the nominal scenario: Gy, or for a DVH constraint percent of the volume.</summary>
    public double Value { get; }

    /// <summary>The same where it is worst.</summary>
    public double WorstValue { get; }

    /// <summary>The name of that scenario.</summary>
    public string WorstScenario { get; }

    /// <summary>Whether it holds wherever it must: in every scenario if it is robust, or else in the nominal.</summary>
    public bool IsMet => IsRobust ? IsMetInEveryScenario : IsMetNominally;

    /// <summary>Whether it holds in every scenario, asked for or not.</summary>
    public bool IsMetInEveryScenario { get; }

    internal bool IsMetNominally { get; }

    internal bool IsRobust { get; }

    internal bool IsVolume { get; }

    internal static ValueList<ConstraintCheck> Of(Plan plan)
    {
        var doses = new Lazy<(string Name, VoxelDoses Dose)[]>(
            () => [.. plan.InScenarios().Select(scenario => (scenario.Name, scenario.Plan.Doses()))]);
        return
        [
            .. from part in plan.Case.Optimised()
               from end in ConstraintEnd.Of(part.Structure)
               let own = doses.Value.Select(one => (one.Name, one.Dose.Pick(part.Voxels)))
               select new ConstraintCheck(end, [.. own]),
        ];
    }
}
