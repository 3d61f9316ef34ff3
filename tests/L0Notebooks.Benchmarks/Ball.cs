using L0Notebooks.Proton;

namespace L0Notebooks.Benchmarks;

/// <summary>A ball-shaped target in one fixed cylinder of water, round an organ that runs along the axis.</summary>
internal static class Ball
{
    // In mm.
    private const double BodyRadius = 105, OrganRadius = 8, VoxelSize = 2;
    private const double Air = -1000;

    /// <summary>The case for a target of so many millilitres, the organ's share included.</summary>
    public static ProtonCase OfVolume(double millilitres)
    {
        var radius = 10 * Math.Cbrt(3 * millilitres / (4 * Math.PI));
        var half = (int)(BodyRadius / VoxelSize) + 1;
        Vec axis = [.. Enumerable.Range(-half, 2 * half + 1).Select(i => i * VoxelSize)];
        var grid = new DoseGrid(axis, axis, axis);
        var positions = Enumerable.Range(0, (int)grid.Count).Select(grid.Position);
        DoseStructure[] structures =
        [
            Structure("Organ", StructureKind.Organ, new SquaredOverdosing(25, 300), (r, _) => r <= OrganRadius),
            Structure("Target", StructureKind.Target, new SquaredDeviation(50, 1000), IsTarget),
            Structure("Body", StructureKind.Organ, new SquaredOverdosing(30, 100), (r, _) => r <= BodyRadius),
        ];
        var ct = new CtImage(grid, [.. positions.Select(at => double.Hypot(at.X, at.Y) <= BodyRadius ? 0 : Air)]);
        var patient = new Patient(ct, [.. structures.Select((one, rank) => one with { Priority = rank })]);
        return (patient with { Fractions = 25 }).ToCase(new()
        {
            Beams = [new(0), new(120)],
            SpotSpacing = 5,
            LayerSpacing = 4,
            Margin = 3,
            VoxelSize = VoxelSize,
            Sampling = DoseSampling.Grid,
            BeamModel = new AnalyticBeam { SpotSigma = 3, Ripple = 1.5 },
        });

        bool IsTarget(double r, double z) => r > OrganRadius + VoxelSize && double.Hypot(r, z) <= radius;

        DoseStructure Structure(string name, StructureKind kind, DoseGoal goal, Func<double, double, bool> holds)
        {
            var inside = positions.Index().Where(at => holds(double.Hypot(at.Item.X, at.Item.Y), at.Item.Z));
            return new(name, kind, [.. inside.Select(at => at.Index)]) { Goals = [goal] };
        }
    }
}
