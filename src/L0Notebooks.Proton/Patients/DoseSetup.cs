using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>A patient with spots, and what their dose matrix will take.</summary>
public sealed record DoseSetup
{
    private readonly DoseEngine engine;
    private readonly MemoryEstimate estimate;
    private readonly BodyBox box;
    private readonly int[] body;

    internal DoseSetup(Patient patient, DoseSettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        Patient = patient;
        Settings = settings;
        var ct = patient.Ct;
        var inBody = VoxelBits.Of(ct.Grid.Count, patient.Structures);
        body = inBody.Ascending();
        Require.That(body.Length > 0, $"The patient has no structure with voxels.");
        var tracer = new RayTracer(ct, settings.StoppingPowers, settings.TraceOutside ? null : inBody);
        var targets = new Targets(patient);
        var placer = settings.Fields is null ? new SpotPlacer(settings, tracer, targets) : null;
        Fields = settings.Fields ?? Placed(placer!, targets);
        Spots = [.. Fields.SelectMany((field, index) => field.Spots(index + 1))];
        Warnings = [.. patient.Warnings, .. Checks(targets, tracer, placer)];
        engine = new(tracer, settings.BeamModel, [.. Fields.Where(field => field.Rays.Count > 0)]);
        box = new(ct.Grid, body, settings.VoxelSize);
        var entries = engine.Volume(inBody) / Math.Pow(VoxelSize, 3);
        estimate = new(entries, settings.Grid?.Count ?? box.Count, settings.Uncertainty.Errors.Length, ct.Grid.Count);
    }

    /// <summary>The candidate spots, in the order of the matrix's columns.</summary>
    public ValueList<Spot> Spots { get; }

    /// <summary>About how many GB computing and holding the case takes. Planning takes more.</summary>
    public double Gigabytes => estimate.Gigabytes;

    /// <summary>The patient's warnings, and what is amiss with the beams.</summary>
    public ValueList<string> Warnings { get; }

    internal Patient Patient { get; }

    internal DoseSettings Settings { get; }

    internal ValueList<Field> Fields { get; }

    private double VoxelSize => Settings.Grid?.Sides is var (x, y, z) ? Math.Cbrt(x * y * z) : Settings.VoxelSize;

    /// <summary>Computes the dose matrix, and one more for each scenario.</summary>
    /// <exception cref="InsufficientMemoryException">They cannot fit. The message says what would.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public ProtonCase ToCase(CancellationToken cancellationToken = default) =>
        Watcher.Call("Computing dose", Compute, cancellationToken);

    private ProtonCase Compute(CancellationToken cancellationToken)
    {
        estimate.RequireFit(Settings.MemoryLimit ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1e9, VoxelSize);
        var grid = Settings.Grid ?? box.Grid();
        var voxels = grid.Resample(Patient.Ct.Grid, body);
        var nominal = Matrix(default);
        Require.That(nominal.Entries > 0, $"No spot gives dose to any voxel of the dose grid within a structure.");
        var errors = Settings.Uncertainty.Errors.Skip(1);
        return new(nominal, [.. Patient.Structures.Select(structure => OnGrid(structure, grid))])
        {
            Fractions = Patient.Fractions,
            Rbe = Patient.Rbe,
            RbeSource = Patient.RbeSource,
            Spots = Spots,
            Grid = grid,
            Ct = Patient.Ct,
            Scenarios = [.. errors.Select(error => new Scenario(error.Name, Matrix(error)))],
            Probabilities = Settings.Uncertainty.Probabilities,
            Notes = Warnings,
            Sources = [.. Patient.Sources, .. Settings.BeamModel.Sources],
            Origin = this,
        };

        SparseMap Matrix(DoseError error) => engine.Matrix(grid, voxels, error, cancellationToken);
    }

    /// <summary>Whether the patients and the settings are the same, from which all else follows.</summary>
    public bool Equals(DoseSetup? other) => other is not null && Patient == other.Patient && Settings == other.Settings;

    /// <inheritdoc/>
    public override int GetHashCode() => Settings.GetHashCode();

    /// <summary>A short description.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Spots.Count} candidate spots in {Fields.Count} beams, about {Gigabytes:G2} GB");

    internal DoseStructure OnGrid(DoseStructure structure, DoseGrid grid) =>
        structure with { Voxels = new(grid.Resample(Patient.Ct.Grid, structure.Voxels)) };

    private ValueList<Field> Placed(SpotPlacer placer, Targets targets)
    {
        Require.That(Settings.Beams.Count > 0, $"There are no beams. Give some, in a protocol or in the settings.");
        Require.That(targets.Centres.Length > 0, $"The patient has no target with voxels to place spots over.");
        ValueList<Field> fields = [.. Settings.Beams.Select(placer.Place)];
        foreach (var (index, field) in fields.Index())
        {
            const string Remedy = "Narrow the spacings, widen the margin, or check that the machine reaches them.";
            Require.That(field.Rays.Count > 0, $"No spot of beam {index + 1} falls in the targets. {Remedy}");
        }

        return fields;
    }

    private IEnumerable<string> Checks(Targets targets, RayTracer tracer, SpotPlacer? placer)
    {
        if (targets.Centres is [])
        {
            return [];
        }

        var checks = new BeamChecks(targets, tracer);
        var distance = Settings.BeamModel.SourceDistance;
        BeamFrame[] frames = [.. Fields.Select(field => new BeamFrame(field.Beam, field.Isocentre, distance))];
        var sources = Array.ConvertAll(frames, frame => frame.Source);
        var ignored = checks.Ignored(sources, new(Patient.Ct, Settings.StoppingPowers, counts: null));
        var uncovered = placer?.Peaks is var (shallowest, deepest)
            ? checks.OutOfReach(sources, shallowest - Settings.LayerSpacing, deepest)
            : checks.Missed(Fields, frames);
        var isIdle = placer is not null && Settings.RangeShifter > 0 && Spots.All(spot => spot.RangeShifter == 0);
        const string Idle = "No spot passes the range shifter: it serves only depths before the lowest energy's peak.";
        return ignored.Concat(uncovered).Concat(isIdle ? [Idle] : []);
    }
}
