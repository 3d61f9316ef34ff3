using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Reads patients, beam data and protocols.</summary>
public static class PatientFile
{
    /// <summary>Reads a MAT-file that holds matRad's <c>ct</c> and <c>cst</c>, or an OpenKBP folder.</summary>
    /// <exception cref="InputException">It cannot be read.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static Patient Load(string path, CancellationToken cancellationToken = default) =>
        Read([path], new(), cancellationToken).Patient;

    /// <summary>Reads a matRad machine file for protons.</summary>
    /// <param name="path">The file, such as <c>protons_Generic.mat</c>.</param>
    /// <param name="halo">
    /// Use its two Gaussians, the wider for the nuclear halo. Otherwise its one is used if it has that, as in matRad.
    /// </param>
    /// <exception cref="InputException">It cannot be read.</exception>
    public static BeamModel LoadBeamModel(string path, bool halo = false) =>
        Input.Read(path, stream => MachineReader.Read(stream, halo)) with { Sources = Input.Hash(path)() };

    internal static Referral Read(IReadOnlyList<string> paths, MatRadOptions options, CancellationToken token)
    {
        if (paths is [var folder] && Directory.Exists(folder))
        {
            var patient = Input.Named(folder, () => OpenKbp.Load(folder, token));
            return new(patient, new()) { AsksForBounds = options.BoundMu };
        }

        var sources = Input.Hash(paths, token);
        var variables = MatRad.Merge(paths, WantedFields.ForDose, token);
        var read = Input.Named(string.Join(", ", paths), () => new PatientReader(variables, options).Read(token));
        return read with { Patient = read.Patient with { Sources = sources() } };
    }
}
