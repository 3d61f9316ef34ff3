namespace L0Notebooks.Proton;

/// <summary>How a patient's dose matrix is computed. Lengths are in mm.</summary>
public sealed record DoseSettings
{
    /// <summary>The beams. There must be one at least.</summary>
    public ValueList<Beam> Beams
    {
        get;
        init
        {
            Require.That(value?.All(beam => beam is not null) == true, $"A beam is missing.");
            field = value;
            Fields = null;
        }
    } = [];

    /// <summary>The distance between neighbouring spots, in the plane of the isocentre.</summary>
    public double SpotSpacing { get; init => field = Require.Positive(value, nameof(SpotSpacing)); } = 6;

    /// <summary>The distance in water between neighbouring layers, as far as the machine's energies allow.</summary>
    public double LayerSpacing { get; init => field = Require.Positive(value, nameof(LayerSpacing)); } = 5;

    /// <summary>How far outside a target a spot's Bragg peak may lie.</summary>
    public double Margin { get; init => field = Require.NonNegative(value, nameof(Margin)); } = 5;

    /// <summary>The side of a voxel of the dose grid.</summary>
    public double VoxelSize
    {
        get;
        init
        {
            field = Require.Positive(value, nameof(VoxelSize));
            Grid = null;
        }
    } = 4;

    /// <summary>
    /// The water-equivalent thickness of a range shifter, which is put in for depths that the machine's lowest energy
    /// overshoots; 0 for none.
    /// </summary>
    public double RangeShifter { get; init => field = Require.NonNegative(value, nameof(RangeShifter)); }

    /// <summary>The errors that get a scenario each.</summary>
    public Uncertainty Uncertainty { get; init => field = value ?? throw Missing(nameof(Uncertainty)); } = new();

    /// <summary>The beam data.</summary>
    public BeamModel BeamModel { get; init => field = value ?? throw Missing(nameof(BeamModel)); } = new AnalyticBeam();

    /// <summary>The CT's calibration.</summary>
    public StoppingPowers StoppingPowers { get; init => field = value ?? throw Missing(nameof(StoppingPowers)); } =
        StoppingPowers.Default;

    /// <summary>
    /// Whether what lies outside every structure, such as the couch, slows the protons. matRad takes it as empty.
    /// </summary>
    public bool TraceOutside { get; init; }

    /// <summary>The memory in GB that the job may take. By default it is all that the process may have.</summary>
    public double? MemoryLimit
    {
        get;
        init => field = value is { } gigabytes ? Require.Positive(gigabytes, nameof(MemoryLimit)) : null;
    }

    /// <summary>Spots that are given, and so not placed. Setting <see cref="Beams"/> clears them.</summary>
    internal ValueList<Field>? Fields { get; init; }

    /// <summary>A dose grid that is given. Setting <see cref="VoxelSize"/> clears it.</summary>
    internal DoseGrid? Grid { get; init; }

    private static ArgumentNullException Missing(string name) => new(name);
}
