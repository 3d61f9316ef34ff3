namespace L0Notebooks.Proton;

/// <summary>
/// One structure's doses in a plan, in Gy for the whole course, over all its voxels, overlaps included.
/// </summary>
public sealed record DoseStatistics
{
    // A voxel counts as treated from this share of the prescription, the usual reference isodose.
    private const double ReferenceIsodose = 0.95;

    private readonly Vec ascending;

    internal DoseStatistics(ProtonCase protonCase, DoseStructure structure, VoxelDoses dose)
    {
        ascending = Ascending(protonCase.Voxels([structure]), dose);
        Require.That(
            ascending.Count > 0,
            $"Structure '{structure.Name}' has no voxels on the dose grid, so it has no dose statistics.");
        Structure = structure.Name;
        Unit = protonCase.DoseUnit;
        if (structure.Kind == StructureKind.Target)
        {
            var prescribed = structure.Prescription;
            var boosts = protonCase.Structures.Where(other => prescribed > 0 && other.Prescription > prescribed);
            var peers = protonCase.Structures.Where(other => other.Prescription >= prescribed);
            Homogeneity = HomogeneityIndex(Ascending(protonCase.Voxels([structure], boosts), dose));
            Conformity = prescribed > 0 ? ConformationNumber(protonCase.Voxels(peers), dose, prescribed) : null;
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

    /// <summary>
    /// For a target with dose, (D2 − D98) / D50 over its voxels outside any target of a higher dose. Zero is best.
    /// </summary>
    public double? Homogeneity { get; }

    /// <summary>
    /// For a target with a prescription, van 't Riet's conformation number at 95% of it, for all the targets that are
    /// to get at least that dose taken together. One is best.
    /// </summary>
    public double? Conformity { get; }

    internal string Unit { get; }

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

    private static Vec Ascending(int[] voxels, VoxelDoses dose)
    {
        var doses = dose.Pick(voxels);
        Array.Sort(doses);
        return Vec.Own(doses);
    }

    private static double? HomogeneityIndex(Vec ascending)
    {
        return ascending.Count > 0 && D(50) > 0 ? (D(2) - D(98)) / D(50) : null;

        double D(double percent) => ascending[^Rank(percent, ascending.Count)];
    }

    private static double ConformationNumber(int[] voxels, VoxelDoses dose, double prescribed)
    {
        var isodose = ReferenceIsodose * prescribed;
        double covered = voxels.Count(voxel => dose[voxel] >= isodose);
        var treated = dose.Reached.Count(d => d >= isodose);
        return covered * covered / voxels.Length / Math.Max(1, treated);
    }
}
