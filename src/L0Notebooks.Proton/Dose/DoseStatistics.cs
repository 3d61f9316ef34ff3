namespace L0Notebooks.Proton;

/// <summary>
/// One structure's doses in a plan, in Gy for the whole course, over all its voxels, overlaps included.
/// </summary>
public sealed record DoseStatistics
{
    // A voxel counts as treated from this share of the prescription, the usual reference isodose.
    private const double ReferenceIsodose = 0.95;

    private readonly Vec ascending;

    internal DoseStatistics(DoseStructure structure, Vec dose)
    {
        var doses = Array.ConvertAll([.. structure.Voxels.Distinct()], voxel => dose[voxel]);
        Require.That(
            doses.Length > 0,
            $"Structure '{structure.Name}' has no voxels on the dose grid, so it has no dose statistics.");
        Array.Sort(doses);
        Structure = structure.Name;
        ascending = Vec.Own(doses);
        if (structure.Kind == StructureKind.Target)
        {
            var prescribed = Prescription(structure);
            Homogeneity = D(50) > 0 ? (D2 - D98) / D(50) : null;
            Conformity = prescribed > 0 ? ConformationNumber(dose, ReferenceIsodose * prescribed) : null;
        }
    }

    /// <summary>The structure's name.</summary>
    public string Structure { get; }

    /// <summary>The mean dose.</summary>
    public double Mean => ascending.Average();

    /// <summary>The least dose.</summary>
    public double Min => ascending[0];

    /// <summary>The greatest dose.</summary>
    public double Max => ascending[^1];

    /// <summary>The dose that 98% of the volume gets.</summary>
    public double D98 => D(98);

    /// <summary>The dose that 95% of the volume gets.</summary>
    public double D95 => D(95);

    /// <summary>The dose that 2% of the volume gets.</summary>
    public double D2 => D(2);

    /// <summary>For a target with dose, (D2 − D98) / D50. Zero is best.</summary>
    public double? Homogeneity { get; }

    /// <summary>
    /// For a target with a prescription, van 't Riet's conformation number at 95% of it. One is best.
    /// </summary>
    public double? Conformity { get; }

    /// <summary>
    /// D_x: the dose that the hottest <paramref name="percent"/> of the volume gets, as one voxel's dose.
    /// </summary>
    public double D(double percent) => ascending[^Rank(Require.Percent(percent), ascending.Count)];

    /// <summary>
    /// V_x: the percentage of the volume that gets at least <paramref name="dose"/>. Over all doses this is the
    /// cumulative DVH.
    /// </summary>
    public double V(double dose)
    {
        Require.Finite(dose);

        // The comparer never finds a match, so the search ends at the first dose that is not below.
        var below = ~Array.BinarySearch(ascending.Raw, dose, Comparer<double>.Create((a, b) => a < b ? -1 : 1));
        return 100.0 * (ascending.Count - below) / ascending.Count;
    }

    /// <summary>Which dose, counted from the largest, is D_x; rounded as matRad rounds it.</summary>
    internal static int Rank(double percent, int count) =>
        Math.Clamp((int)Math.Ceiling(percent / 100 * count), 1, count);

    /// <summary>The highest dose that an objective pulls the structure up to, or 0.</summary>
    private static double Prescription(DoseStructure structure) => structure.Goals
        .OfType<DoseObjective>()
        .Where(goal => goal is SquaredDeviation or SquaredUnderdosing or MinDvh)
        .Select(goal => goal.Dose)
        .DefaultIfEmpty()
        .Max();

    private double ConformationNumber(Vec dose, double isodose)
    {
        var covered = V(isodose) / 100 * ascending.Count;
        var treated = dose.Raw.Count(d => d >= isodose);
        return covered * covered / ascending.Count / Math.Max(1, treated);
    }
}
