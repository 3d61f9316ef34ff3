using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>A cylinder of water with a C-shaped target round a core, as a case that needs no input file.</summary>
public sealed record Phantom
{
    // The anatomy at scale 1, in mm. The target is a ring with an opening as wide as its hole.
    private const double CoreRadius = 10;
    private const double InnerRadius = 15;
    private const double OuterRadius = 35;

    // How far the core and the grid reach past each end of the target, in mm at any scale.
    private const double CoreOverhang = 8;
    private const double GridOverhang = 20;

    // How far outside the target a spot's range may end, in mm.
    private const double Margin = 4;

    // The CT is at least this fine across the body, in mm, so that its surface is smooth.
    private const double CoarsestCt = 1.5;

    // A source so many mm away makes the beams parallel.
    private const double FarAway = 1e6;

    // A guard against a voxel size that would exhaust the memory.
    private const double MostVoxels = 1e8;

    /// <summary>The phantom with a beam at each of the given gantry angles, in degrees.</summary>
    public Phantom(Vec gantryAngles)
    {
        Require.That(Require.Finite(gantryAngles).Count > 0, $"The phantom needs at least one beam.");
        GantryAngles = gantryAngles;
    }

    /// <summary>The beams' gantry angles in degrees.</summary>
    public Vec GantryAngles { get; }

    /// <summary>The side of a voxel in mm.</summary>
    public double VoxelSize { get; init => field = Require.Positive(value, nameof(VoxelSize)); } = 4;

    /// <summary>The distance between neighbouring spots in mm.</summary>
    public double SpotSpacing { get; init => field = Require.Positive(value, nameof(SpotSpacing)); } = 7;

    /// <summary>The distance between the ranges of neighbouring layers in mm.</summary>
    public double LayerSpacing { get; init => field = Require.Positive(value, nameof(LayerSpacing)); } = 5;

    /// <summary>
    /// The factor on every length of the anatomy. At 1 the body is 160 mm across and the target 70 mm across and 32 mm
    /// long.
    /// </summary>
    public double Scale { get; init => field = Require.Positive(value, nameof(Scale)); } = 1;

    /// <summary>If not 0, the case has six scenarios with the beams so many mm off, each way along each axis.</summary>
    public double SetupError { get; init => field = Require.NonNegative(value, nameof(SetupError)); }

    /// <summary>If not 0, it has two in which every depth is so many percent less or greater.</summary>
    public double RangeError
    {
        get;
        init => field = Require.NonNegative(value, nameof(RangeError)) < 100
            ? value
            : throw new ArgumentException($"{nameof(RangeError)} must be under 100 percent.");
    }

    private double BodyRadius => 80 * Scale;

    private double HalfLength => 16 * Scale;

    /// <summary>Beams evenly spaced round the phantom.</summary>
    public static Phantom FixedBeams(int count = 3) =>
        new([.. Enumerable.Range(0, Require.AtLeast(1, count)).Select(i => 360.0 * i / count)]);

    /// <summary>A full arc, sampled at evenly spaced angles with coarser spots.</summary>
    public static Phantom Arc(int angles = 18) =>
        FixedBeams(angles) with { VoxelSize = 5, SpotSpacing = 9, LayerSpacing = 7 };

    /// <summary>Computes the dose matrix of <see cref="ToPatient"/> on a plain grid, for parallel beams.</summary>
    public ProtonCase ToCase()
    {
        ValueList<Field> fields = [.. GantryAngles.Select(FieldAt)];
        Require.That(
            fields.Any(field => field.Rays.Count > 0),
            $"No spot falls in the target: the spacings are too wide for the phantom.");
        return ToPatient().ToCase(new()
        {
            BeamModel = new AnalyticBeam { SourceDistance = FarAway },
            Uncertainty = new(SetupError, RangeError),
            SpotSpacing = SpotSpacing,
            LayerSpacing = LayerSpacing,
            Fields = fields,
            IsPhantom = true,
            Sampling = DoseSampling.Grid,
            Grid = Grid(parts: 1),
        });
    }

    /// <summary>
    /// The phantom's CT and structures. The goals are 50 Gy to the target in 25 fractions, at most 25 Gy to the core
    /// and at most 30 Gy to the body.
    /// </summary>
    public Patient ToPatient()
    {
        // With an odd number of parts, each centre of the dose grid is a centre of the CT.
        var grid = Grid(parts: 2 * Math.Ceiling((VoxelSize / CoarsestCt - 1) / 2) + 1);
        var target = new DoseStructure("Target", StructureKind.Target, Voxels(grid, IsTarget))
        {
            Priority = 1,
            Goals = [new SquaredDeviation(Dose: 50, Penalty: 1000)],
        };
        var core = new DoseStructure("Core", StructureKind.Organ, Voxels(grid, IsCore))
        {
            Priority = 2,
            Goals = [new SquaredOverdosing(Dose: 25, Penalty: 300)],
        };
        var body = new DoseStructure("Body", StructureKind.Organ, Voxels(grid, IsBody))
        {
            Priority = 3,
            Goals = [new SquaredOverdosing(Dose: 30, Penalty: 100)],
        };
        return new(Ct(grid, body), [target, core, body]) { Fractions = 25, RbeSource = "the phantom's constant RBE" };
    }

    /// <summary>
    /// Whether a point of the cross-section is within a margin of the target: a ring, open towards +y.
    /// </summary>
    private bool InTarget(double x, double y, double margin)
    {
        var radius = double.Hypot(x, y);
        var inner = InnerRadius * Scale - margin;
        var inRing = radius >= inner && radius <= OuterRadius * Scale + margin;
        var clearOfOpening = y <= 0 || Math.Abs(x) >= inner;
        return inRing && clearOfOpening;
    }

    private static ValueList<int> Voxels(DoseGrid grid, Func<double, double, double, bool> holds)
    {
        return new(Indices.Where((int)grid.Count, IsInside));

        bool IsInside(int voxel)
        {
            var x = grid.X[voxel / grid.Y.Count % grid.X.Count];
            var y = grid.Y[voxel % grid.Y.Count];
            var z = grid.Z[voxel / grid.Y.Count / grid.X.Count];
            return holds(x, y, z);
        }
    }

    private static CtImage Ct(DoseGrid grid, DoseStructure body)
    {
        const double Air = -1000;
        var water = VoxelBits.Of(grid.Count, [body]);
        return new(grid, Enumerable.Range(0, (int)grid.Count).Select(i => water.Contains(i) ? 0 : Air).ToArray());
    }

    private static IEnumerable<double> Multiples(double step, double limit)
    {
        var most = (int)(limit / step);
        return Enumerable.Range(-most, 2 * most + 1).Select(i => i * step);
    }

    // Spots follow the exact shapes and not the CT, so weights fit a phantom whatever its voxel size.
    private Field FieldAt(double angle)
    {
        var rays =
            from across in Multiples(SpotSpacing, BodyRadius)
            let pencils = Pencils(angle, across)
            where pencils.Count > 0
            from along in Multiples(SpotSpacing, HalfLength + 1.5 * Margin)
            select new Ray(across, along, pencils);
        return new(new(angle), Isocentre: default, [.. rays]);
    }

    private ValueList<Pencil> Pencils(double angle, double across)
    {
        var (sin, cos) = double.SinCosPi(angle / 180);
        var entry = Math.Sqrt(Math.Max(0, BodyRadius * BodyRadius - across * across));
        return
        [
            .. from range in Multiples(LayerSpacing, 2 * BodyRadius)
               let ahead = range - entry
               where range > 0 && InTarget(across * cos - ahead * sin, across * sin + ahead * cos, Margin)
               select new Pencil(AnalyticBeam.EnergyWith(range)),
        ];
    }

    private bool IsTarget(double x, double y, double z) => InTarget(x, y, 0) && Math.Abs(z) <= HalfLength;

    private bool IsCore(double x, double y, double z) =>
        double.Hypot(x, y) <= CoreRadius * Scale && Math.Abs(z) <= HalfLength + CoreOverhang;

    private bool IsBody(double x, double y, double z) => double.Hypot(x, y) <= BodyRadius;

    /// <summary>The dose grid, with each voxel cut into so many parts along x and along y.</summary>
    private DoseGrid Grid(double parts)
    {
        var across = 2 * Math.Ceiling(BodyRadius / VoxelSize) * parts;
        var along = 2 * Math.Ceiling((HalfLength + GridOverhang) / VoxelSize);
        var voxels = across * across * along;
        Require.That(voxels <= MostVoxels, $"The phantom would have {voxels} voxels; the limit is 100 million.");
        return new(Axis(across, parts), Axis(across, parts), Axis(along, 1));

        Vec Axis(double count, double each) =>
            [.. Enumerable.Range(0, (int)count).Select(i => (i + 0.5 - count / 2) / each * VoxelSize)];
    }
}
