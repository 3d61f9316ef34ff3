namespace L0Notebooks.Proton;

/// <summary>
/// A patient cut into zones, each within one set of structures and sampled at one spacing. Spacings are fine where the
/// dose falls, at the targets' surfaces, and in small structures. They are given as multiples of a voxel size.
/// </summary>
internal sealed class Zones
{
    // In mm from the voxels on a target's surface. The dose falls over about the second distance.
    private const double AtSurface = 2.2, NearSurface = 12;

    // A structure has at least so many points when the voxel size is so many mm. A target's must outnumber its spots.
    private const double LeastPoints = 400, LeastInATarget = 4000, UsualSize = 4;

    private const int Bands = 3;

    // The spacings at a surface, near it and far from it.
    private static readonly double[] InTargets = [0.6, 0.8, 0.8], InOrgans = [0.7, 0.9, 1.25], InBody = [0.9, 1.3, 1.8];

    /// <summary>The zones of some structures, which are drawn on the CT.</summary>
    public Zones(DoseGrid ct, ValueList<DoseStructure> structures)
    {
        Ct = ct;
        var targets = structures.AimedAt();
        var distances = SurfaceDistances.Of(ct, Overlaps.Of(ct, targets).PartOf);
        var (partOf, members) = Overlaps.Of(ct, structures);
        ZoneOf = partOf;
        for (var voxel = 0; voxel < partOf.Length; voxel++)
        {
            var band = distances[voxel] <= AtSurface ? 0 : distances[voxel] <= NearSurface ? 1 : 2;
            ZoneOf[voxel] = partOf[voxel] == 0 ? 0 : partOf[voxel] * Bands + band;
        }

        var extents = Extent.OfEach(ct, voxel => partOf[voxel], members.Length * Bands);
        var volumes = new double[structures.Count];
        foreach (var (zone, extent) in extents.Index())
        {
            Array.ForEach(members[zone / Bands], structure => volumes[structure] += extent.Volume);
        }

        var whole = extents.Sum(extent => extent.Volume);
        All = [.. extents.Select((extent, zone) => new Zone(extent, Spacing(members[zone / Bands], zone % Bands)))];

        double Spacing(int[] own, int band) => own.Select(one => SpacingIn(one, band)).Append(InBody[band]).Min();

        double SpacingIn(int structure, int band)
        {
            var isTarget = targets.Any(target => target.Name == structures[structure].Name);
            var isBody = volumes[structure] > whole / 2;
            var usual = isTarget ? InTargets : isBody ? InBody : InOrgans;
            var least = isTarget ? LeastInATarget : LeastPoints;
            return Math.Min(usual[band], Math.Cbrt(volumes[structure] / least) / UsualSize);
        }
    }

    public DoseGrid Ct { get; }

    /// <summary>Each CT voxel's zone. Zone 0 lies outside every structure, and has no volume.</summary>
    public int[] ZoneOf { get; }

    public Zone[] All { get; }

    /// <summary>The points in a mm³ of a CT voxel, at some voxel size.</summary>
    public double Density(int voxel, double size) => ZoneOf[voxel] == 0 ? 0 : All[ZoneOf[voxel]].Density(size);

    /// <summary>About how many points there are in all.</summary>
    public double Points(double size) =>
        All.Where(zone => zone.Extent.Volume > 0).Sum(zone => zone.Extent.Volume * zone.Density(size));
}

/// <summary>Where a zone lies, and its spacing as a multiple of the voxel size.</summary>
internal sealed record Zone(Extent Extent, double Spacing)
{
    public double Density(double size) => 1 / Math.Pow(Spacing * size, 3);
}
