namespace L0Notebooks.Proton;

/// <summary>Turns a case's goals into losses on the physical dose per fraction of the reached voxels.</summary>
internal static class DoseModel
{
    /// <summary>The structures whose goals count, each with its voxels.</summary>
    public static IEnumerable<(DoseStructure Structure, Rows Rows)> Optimised(this ProtonCase protonCase) =>
        from structure in protonCase.Structures
        where structure.Goals.Count > 0 && structure.Kind != StructureKind.Ignored
        let voxels = protonCase.OwnVoxels(structure)
        let reached = voxels.Select(voxel => protonCase.Reached.RowOf[voxel]).Where(row => row >= 0).ToArray()
        where voxels.Length > 0
        select (structure, new Rows(reached, voxels.Length - reached.Length));

    /// <summary>Each structure's objectives, summed.</summary>
    public static (string Structure, Loss Loss)[] Objectives(this ProtonCase protonCase) =>
    [
        .. from part in protonCase.Optimised()
           let goals = part.Structure.Goals.OfType<DoseObjective>().Where(goal => goal.Penalty > 0)
           let terms = goals.Select(goal => Term(protonCase, goal, part.Rows)).ToArray()
           where terms.Length > 0
           select (part.Structure.Name, (Loss)new SumLoss(terms)),
    ];

    /// <summary>The physical dose per fraction that amounts to a dose for the course.</summary>
    public static double Level(this ProtonCase protonCase, double dose) => dose / protonCase.Fractions / protonCase.Rbe;

    private static Loss Term(ProtonCase protonCase, DoseObjective goal, Rows rows)
    {
        var level = protonCase.Level(goal.Dose);
        var weight = goal.Penalty * protonCase.Rbe * protonCase.Rbe;
        var perVoxel = weight / rows.Count;
        return goal switch
        {
            SquaredDeviation => new SquaredTerm(rows, level, perVoxel, Side: 0),
            SquaredOverdosing => new SquaredTerm(rows, level, perVoxel, Side: 1),
            SquaredUnderdosing => new SquaredTerm(rows, level, perVoxel, Side: -1),
            MeanDose { Squared: true } => new MeanTerm(rows, level, weight, Squared: true),
            MeanDose => new MeanTerm(rows, level, goal.Penalty * protonCase.Rbe, Squared: false),
            Eud eud => new EudTerm(rows, level, weight, eud.Exponent),
            DvhObjective dvh =>
                new DvhTerm(rows, level, perVoxel, dvh is MaxDvh ? 1 : -1, DoseStatistics.Rank(dvh.Volume, rows.Count)),
            _ => throw new NotSupportedException($"The objective {goal.GetType().Name} is not supported."),
        };
    }
}
