using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

// What the rows of the dose matrix stand for.
public sealed partial record ProtonCase
{
    private const double CubicCentimetresInACubicMillimetre = 1e-3;

    /// <summary>
    /// Whether plans are fitted and judged on the structures' volumes, or on the voxels of the dose matrix. A given
    /// matrix, even for one scenario, allows only its voxels.
    /// </summary>
    public DoseSampling Sampling =>
        Dose.Setup is { } setup && Scenarios.All(scenario => ReferenceEquals(scenario.Dose.Setup, setup))
            ? DoseSampling.Volumes
            : DoseSampling.Grid;

    /// <summary>The rows, if they are sample points and not the voxels of a grid.</summary>
    internal SamplePoints? Points { get; init; }

    /// <summary>The size of the unit of <see cref="VolumesOf"/>, if it is known.</summary>
    internal double? CubicCentimetresEach =>
        CubicCentimetresInACubicMillimetre * (Points is not null ? 1 : Grid?.VoxelVolume);

    /// <summary>Where each row lies, if that is known.</summary>
    internal Func<int, Xyz>? PositionOf => (Points, Grid) switch
    {
        ({ } points, _) => row => points.Positions[row],
        (_, { } grid) => row => grid.Position(row),
        _ => null,
    };

    /// <summary>The structures as finely as they are known, and the grid of their voxels if there is one.</summary>
    internal (ValueList<DoseStructure> Structures, DoseGrid? Grid) Drawn => Sampling == DoseSampling.Volumes
        ? (Dose.Setup!.Drawn(Structures), Dose.Setup.Patient.Ct.Grid)
        : (Structures, Grid);

    private IEnumerable<string> Coarse =>
        from structure in Sampling == DoseSampling.Volumes ? Structures : []
        where Dose.Setup!.AsDrawn(structure) is null
        select $"Structure '{structure.Name}' was drawn or cropped on the dose grid, so it is made of that grid's "
            + "voxels. To keep the CT's detail, do that on the patient.";

    private IEnumerable<string> StructureWarnings
    {
        get
        {
            var (structures, grid) = Drawn;
            var count = grid?.Count ?? Dose.Rows;
            var where = Sampling == DoseSampling.Grid ? " on the dose grid" : "";
            return structures.Select(Cause).Concat(structures.Select(OffGrid)).Concat(Coarse).OfType<string>();

            string? Cause(DoseStructure structure) => structure switch
            {
                { Allowances.Count: > 0, Voxels.Count: 0 } =>
                    $"Structure '{structure.Name}' has no voxels{where}, so its goals and allowances are left out.",
                { Goals.Count: 0 } => null,
                { Kind: StructureKind.Ignored } =>
                    $"Structure '{structure.Name}' is marked as ignored, so its goals are left out.",
                _ when VoxelBits.Of(count, [structure], structures.Outranking(structure)).Ascending() is [] =>
                    $"Structure '{structure.Name}' has goals but no voxels of its own{where}, so they are left out.",
                _ => null,
            };
        }
    }

    private static string? OffGrid(DoseStructure structure) => structure is { ShareOffGrid: > 0, Voxels.Count: > 0 }
        ? FormattableString.Invariant($"{100 * structure.ShareOffGrid:0.#}% of '{structure.Name}' lies outside the ")
            + "dose grid, where its dose is unknown. Its goals and figures cover only the rest."
        : null;

    /// <summary>The voxels on which a structure's goals act, ascending.</summary>
    internal int[] OwnVoxels(DoseStructure structure) => Voxels([structure], Structures.Outranking(structure));

    /// <summary>The voxels that are in any of some structures and in none of some others, ascending.</summary>
    internal int[] Voxels(IEnumerable<DoseStructure> inside, IEnumerable<DoseStructure>? outside = null) =>
        VoxelBits.Of(Dose.Rows, inside, outside).Ascending();

    /// <summary>What some rows stand for: mm³ for sample points, and 1 for each voxel of a grid.</summary>
    internal double[] VolumesOf(int[] rows) => Points?.Volumes.Pick(rows) ?? Vec.Filled(rows.Length, 1).Raw;

    internal Histogram Histogram(int[] rows, VoxelDoses dose) => new(dose.Pick(rows), VolumesOf(rows));
}
