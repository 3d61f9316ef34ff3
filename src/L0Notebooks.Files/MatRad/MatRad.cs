using System.Runtime.CompilerServices;
using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Reads matRad and pyRadPlan workspaces, and writes matRad's.</summary>
public static class MatRad
{
    private static readonly string[] RequiredParts = ["dij", "cst", "pln"];
    private static readonly string[] Parts = [.. RequiredParts, "stf", "ct"];

    /// <summary>
    /// Reads a case from a MAT-file that holds <c>dij</c>, <c>cst</c>, <c>pln</c> and, for layers, <c>stf</c>.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="nominal">
    /// Plan on the nominal scenario with a constant RBE, leaving out with a warning what cannot be honoured.
    /// </param>
    /// <exception cref="InputException">
    /// The file cannot be read, or asks for something that cannot be honoured.
    /// </exception>
    public static ProtonCase Load(string path, bool nominal = false) => Load([path], nominal);

    /// <inheritdoc cref="Load(string, bool)"/>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static ProtonCase Load(string path, bool nominal, CancellationToken cancellationToken) =>
        Load([path], nominal, cancellationToken);

    /// <summary>Reads a case whose variables were saved in several files.</summary>
    /// <inheritdoc cref="Load(string, bool)"/>
    public static ProtonCase Load(IReadOnlyList<string> paths, bool nominal = false) =>
        Load(paths, nominal, CancellationToken.None);

    /// <inheritdoc cref="Load(IReadOnlyList{string}, bool)"/>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static ProtonCase Load(IReadOnlyList<string> paths, bool nominal, CancellationToken cancellationToken) =>
        Load(paths, new MatRadOptions { Nominal = nominal }, cancellationToken);

    /// <summary>Reads a case from a MAT-file, with options.</summary>
    /// <inheritdoc cref="Load(string, bool, CancellationToken)" path="/exception"/>
    [OverloadResolutionPriority(1)]
    public static ProtonCase Load(string path, MatRadOptions? options, CancellationToken cancellationToken = default) =>
        Load([path], options, cancellationToken);

    /// <summary>Reads a case from several MAT-files, with options.</summary>
    /// <inheritdoc cref="Load(string, bool, CancellationToken)" path="/exception"/>
    [OverloadResolutionPriority(1)]
    public static ProtonCase Load(
        IReadOnlyList<string> paths, MatRadOptions? options, CancellationToken cancellationToken = default) =>
        LoadUnlessPatient(paths, options ?? new(), cancellationToken) ?? throw NoDose(paths);

    /// <summary>
    /// Writes a case that was computed from a patient as a workspace: at level 5, or as version 7.3 where the dose is
    /// over that level's 2 GB. Allowances have no place in it.
    /// </summary>
    public static void Save(ProtonCase protonCase, string path)
    {
        ArgumentNullException.ThrowIfNull(protonCase);
        var variables = WorkspaceWriter.Of(protonCase);
        Output.WriteAs(path, name => new(name, stream => MatFile.Write(stream, variables)));
    }

    /// <summary>The case, or null if the files hold a CT and structures, with no spots or dose.</summary>
    internal static ProtonCase? LoadUnlessPatient(
        IReadOnlyList<string> paths, MatRadOptions options, CancellationToken cancellationToken)
    {
        options.RequireConsistent();
        Require.That(paths is { Count: > 0 }, $"Name at least one file.");
        var sources = Input.Hash(paths, cancellationToken);
        var variables = Merge(paths, WantedFields.Has, cancellationToken);
        if (!Holds("dij") && Holds("ct") && Holds("cst"))
        {
            // With spots but no dose, a file is more likely to have been left out than a dose to be wanted.
            return Holds("stf") ? throw NoDose(paths) : null;
        }

        var protonCase = Input.Named(string.Join(", ", paths), () => Case(variables, options, cancellationToken));
        return protonCase with { Sources = sources() };

        bool Holds(string name) => variables.GetValueOrDefault(name) is { IsEmpty: false };
    }

    internal static Dictionary<string, MatValue> Variables(Stream stream) => Variables(stream, WantedFields.Has);

    internal static Dictionary<string, MatValue> Variables(Stream stream, Func<string, bool> wanted)
    {
        var variables = MatFile.Read(stream, wanted);
        var parts = variables.Where(variable => Parts.Contains(variable.Key)).ToDictionary();
        if (parts.Count == 0 && PartWithFields(variables) is { } part)
        {
            parts[part] = new MatStructs([1, 1], [variables]);
        }

        return parts;
    }

    internal static ProtonCase Case(
        Dictionary<string, MatValue> variables, MatRadOptions options, CancellationToken token = default)
    {
        var missing = RequiredParts.Where(name => !Part(name).Exists).ToArray();
        Input.Check(
            missing.Length == 0,
            $"{string.Join(" and ", missing)} cannot be found. " +
            $"A matRad workspace needs dij, cst and pln; if they are in several files, name them all.");

        var dij = Part("dij");
        var pln = Part("pln");
        var stf = Part("stf");
        var remarks = new Remarks(options.Nominal);
        var scenarios = new ScenarioReader(dij, pln, remarks);
        var dose = scenarios.Nominal();
        var grids = Grids.Read(dij);
        var rbe = new RbeReader(dij, pln, remarks).Read();
        Input.Check(
            grids.Dose.Count == dose.Rows,
            $"the dose grid has {grids.Dose.Count} voxels, but dij.physicalDose has {dose.Rows} rows.");
        var fractions = PlnReader.Fractions(pln);
        var radiation = PlnReader.Radiation(pln, stf, remarks);
        PlnReader.CheckOptions(pln["propOpt"], remarks);
        var structures = CstReader.Read(Part("cst"), grids, new(remarks, options), remarks, token);
        var layout = StfReader.Read(stf, dij, dose.Columns, remarks);
        var boundMu = pln["propOpt"]["boundMU"].IsSet;
        var bounds = new MuBounds(dij, layout, dose.Columns).Read(boundMu, options.BoundMu, remarks);
        var read = scenarios.AddTo(new(dose, structures));
        var ct = CtReader.Read(Part("ct"), grids.Ct, remarks);
        return AsRobustAsAsked(read, options, remarks) with
        {
            Fractions = fractions,
            Rbe = rbe.Value,
            RbeSource = rbe.Source,
            Radiation = radiation,
            Grid = grids.Dose,
            Ct = ct,
            Spots = layout?.Spots,
            WeightBounds = bounds,
            Notes = [.. remarks.Warnings, .. grids.Notes],
        };

        Node Part(string name) => new(name, variables.GetValueOrDefault(name));
    }

    private static InputException NoDose(IEnumerable<string> paths) => new(
        string.Join(", ", paths),
        "dij cannot be found. If it is in another file, name that too. " +
        "To compute it, use l0 dose or --beam-model (CaseReader in code).");

    private static ProtonCase AsRobustAsAsked(ProtonCase read, MatRadOptions options, Remarks remarks)
    {
        if (options.AwaitsScenarios && !options.Nominal)
        {
            return read;
        }

        if (options.Robustness is { } robustness)
        {
            return read.WithRobustness(robustness);
        }

        var settings = string.Join(" and ", read.RobustGoals.Select(goal => $"'{goal.Robustness.Word()}'").Distinct());
        if (settings is "" || (read.HasScenarios && !options.Nominal))
        {
            return read;
        }

        if (read.HasScenarios)
        {
            remarks.Warn($"The goals with robustness {settings} are applied to the nominal scenario alone.");
        }
        else
        {
            remarks.Refuse($"goals have robustness {settings} with no scenarios", "they act on the nominal dose");
        }

        return read.WithRobustness(Robustness.None);
    }

    internal static Dictionary<string, MatValue> Merge(
        IReadOnlyList<string> paths, Func<string, bool> wanted, CancellationToken token)
    {
        var variables = new Dictionary<string, MatValue>();
        foreach (var path in paths)
        {
            foreach (var (name, value) in Input.Read(path, stream => Variables(stream, wanted), token))
            {
                // Files that were saved in turn may each hold the CT.
                if (!variables.TryAdd(name, value) && name != "ct")
                {
                    throw new InputException(path, $"it holds {name}, which an earlier file holds too.");
                }
            }
        }

        return variables;
    }

    // pyRadPlan may write a struct's fields as the file's variables.
    private static string? PartWithFields(Dictionary<string, MatValue> fields)
    {
        if (fields.ContainsKey("physicalDose"))
        {
            return "dij";
        }

        return fields.ContainsKey("numOfFractions") ? "pln" : null;
    }
}
