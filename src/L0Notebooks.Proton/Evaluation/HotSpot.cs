namespace L0Notebooks.Proton;

/// <summary>The hottest point of a plan's nominal dose.</summary>
/// <param name="Dose">In Gy for the whole course.</param>
/// <param name="Percent">That as a percentage of the highest prescription, if there is one.</param>
/// <param name="Position">In mm, if the case says where its voxels are.</param>
/// <param name="Structures">The names of those that it lies in.</param>
/// <param name="IsInATarget">Whether one of them is a target.</param>
public sealed record HotSpot(
    double Dose,
    double? Percent,
    (double X, double Y, double Z)? Position,
    ValueList<string> Structures,
    bool IsInATarget)
{
    /// <summary>Where it is, in words.</summary>
    internal string Place
    {
        get
        {
            var position = Position is var (x, y, z) ? $"at ({Whole(x)}, {Whole(y)}, {Whole(z)}) mm, " : "";
            var names = string.Join(" and ", Structures.Select(name => $"'{name}'").DefaultIfEmpty("no structure"));
            return $"{position}in {names}{(IsInATarget ? "" : ", outside every target")}";
        }
    }

    internal static HotSpot? Of(Judgement plan)
    {
        var (rows, dose) = (plan.Rows, plan.Doses());
        if (!(dose.Highest > 0))
        {
            return null;
        }

        var row = Array.IndexOf(dose.RowOf, Array.IndexOf(dose.Reached, dose.Highest));
        DoseStructure[] holding = [.. rows.Structures.Where(structure => structure.Voxels.Raw.Contains(row))];
        var prescribed = rows.Structures.Select(structure => structure.Prescription).DefaultIfEmpty().Max();
        return new(
            dose[row],
            prescribed > 0 ? 100 * dose[row] / prescribed : null,
            rows.PositionOf?.Invoke(row) is var (x, y, z) ? (x, y, z) : null,
            [.. holding.Select(structure => structure.Name)],
            holding.Any(structure => structure.Kind == StructureKind.Target));
    }

    private static string Whole(double mm) => FormattableString.Invariant($"{(long)Math.Round(mm)}");
}
