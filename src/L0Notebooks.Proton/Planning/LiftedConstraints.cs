namespace L0Notebooks.Proton;

/// <summary>
/// Finds the constraints that a plan breaks because they act only on the voxels that overlap priority leaves to their
/// structure.
/// </summary>
internal static class LiftedConstraints
{
    /// <summary>A warning for each.</summary>
    public static IEnumerable<string> Broken(Plan plan)
    {
        var dose = new Lazy<VoxelDoses>(plan.Doses);
        return
            from structure in plan.Case.Structures
            where structure.Kind != StructureKind.Ignored && ConstraintEnd.Of(structure).Any()
            let own = plan.Case.OwnVoxels(structure)
            let lost = structure.Voxels.Except(own).ToArray()
            where lost.Length > 0
            from end in ConstraintEnd.Of(structure)
            let whole = Doses([.. own, .. lost])
            where end.IsBrokenBy(whole) && (own.Length == 0 || !end.IsBrokenBy(Doses(own)))
            select Warning(plan.Case, end, lost, whole);

        double[] Doses(int[] voxels) => dose.Value.Pick(voxels);
    }

    private static string Warning(ProtonCase protonCase, ConstraintEnd end, int[] lost, double[] doses)
    {
        var takers = protonCase.Outranking(end.Structure).Where(other => other.Voxels.Intersect(lost).Any());
        var names = string.Join(" and ", takers.Select(other => $"'{other.Name}'"));
        var cause = $"overlap priority gives {lost.Length} of its voxels to {names}, where the limit does not act";
        FormattableString miss = end.Goal is MinMaxDvh
            ? (FormattableString)$", with {end.Measure(doses):0.#}%"
            : $" by {end.Excess(doses):0.###} Gy";
        return $"The plan misses {end.Name}{FormattableString.Invariant(miss)}: {cause}. "
            + "To keep it there too, give the structure a priority no greater than theirs.";
    }
}
