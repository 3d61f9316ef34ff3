namespace L0Notebooks.Proton;

/// <summary>
/// One structure's doses in a plan, in Gy for the whole course, over all its volume, overlaps included.
/// </summary>
public sealed record DoseStatistics
{
    // A voxel counts as treated from this share of the prescription, the usual reference isodose.
    private const double ReferenceIsodose = 0.95;

    internal DoseStatistics(ProtonCase protonCase, DoseStructure structure, VoxelDoses dose)
    {
        Histogram = protonCase.Histogram(protonCase.Voxels([structure]), dose);
        Require.That(
            Histogram.Count > 0,
            $"Structure '{structure.Name}' has no voxels on the dose grid, so it has no dose statistics.");
        Structure = structure.Name;
        Unit = protonCase.DoseUnit;
        CubicCentimetres = Histogram.Volume * protonCase.CubicCentimetresEach;
        if (structure.Kind == StructureKind.Target)
        {
            var prescribed = structure.Prescription;
            var boosts = protonCase.Structures.Where(other => prescribed > 0 && other.Prescription > prescribed);
            var peers = protonCase.Structures.Where(other => other.Prescription >= prescribed);
            Homogeneity = HomogeneityIndex(protonCase.Histogram(protonCase.Voxels([structure], boosts), dose));
            Conformity = prescribed > 0 ? ConformationNumber(protonCase, peers, dose, prescribed) : null;
        }
    }

    /// <summary>The structure's name.</summary>
    public string Structure { get; }

    /// <summary>The structure's volume, if the case says how large its voxels are.</summary>
    public double? CubicCentimetres { get; }

    /// <summary>The mean dose.</summary>
    public double Mean => Histogram.Mean;

    /// <summary>The least dose.</summary>
    public double Min => Histogram.Min;

    /// <summary>The greatest dose.</summary>
    public double Max => Histogram.Max;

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

    internal Histogram Histogram { get; }

    /// <summary>
    /// D_x: the dose that the hottest <paramref name="percent"/> of the volume gets, as one voxel's dose.
    /// </summary>
    public double D(double percent) => Histogram.D(Require.Percent(percent));

    /// <summary>
    /// V_x: the percentage of the volume that gets at least <paramref name="dose"/>. Over all doses this is the
    /// cumulative DVH.
    /// </summary>
    public double V(double dose) => 100 * Histogram.VolumeAt(Require.Finite(dose)) / Histogram.Volume;

    private static double? HomogeneityIndex(Histogram own) =>
        own.Count > 0 && own.D(50) > 0 ? (own.D(2) - own.D(98)) / own.D(50) : null;

    private static double ConformationNumber(
        ProtonCase protonCase, IEnumerable<DoseStructure> targets, VoxelDoses dose, double prescribed)
    {
        var treated = Numerics.Indices.Where(dose.RowOf.Length, voxel => dose[voxel] >= ReferenceIsodose * prescribed);
        var target = protonCase.Voxels(targets);
        var covered = Volume([.. target.Intersect(treated)]);
        return covered > 0 ? covered * covered / Volume(target) / Volume(treated) : 0;

        double Volume(int[] voxels) => protonCase.VolumesOf(voxels).Sum();
    }
}
