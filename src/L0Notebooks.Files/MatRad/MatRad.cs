using L0Notebooks.Numerics;
using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Reads matRad and pyRadPlan workspaces.</summary>
public static class MatRad
{
    // A weight of 1 is this many protons.
    private const double ProtonsPerWeight = 1e6;

    // Far beyond any course, and safely within an int.
    private const int MostFractions = 1_000_000;

    private static readonly string[] RequiredParts = ["dij", "cst", "pln"];
    private static readonly string[] Parts = [.. RequiredParts, "stf"];

    // Large arrays that a plan does not need. Their presence is still seen.
    private static readonly HashSet<string> Bulk =
        ["resultGUI", "cube", "cubeHU", "mLETDose", "mAlphaDose", "mSqrtBetaDose", "radDepthCubes", "rangeShifter"];

    /// <summary>
    /// Reads a case from a MAT-file that holds <c>dij</c>, <c>cst</c>, <c>pln</c> and, for layers, <c>stf</c>.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="nominal">
    /// Go on with the nominal scenario and a constant RBE, leaving out with a warning what cannot be honoured.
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
    public static ProtonCase Load(IReadOnlyList<string> paths, bool nominal, CancellationToken cancellationToken)
    {
        Require.That(paths is { Count: > 0 }, $"Name at least one file.");
        var sources = Input.Hash(paths, cancellationToken);
        var variables = Merge(paths, cancellationToken);
        var protonCase = Input.Named(string.Join(", ", paths), () => Case(variables, nominal, cancellationToken));
        return protonCase with { Sources = sources() };
    }

    internal static Dictionary<string, MatValue> Variables(Stream stream)
    {
        var variables = MatFile.Read(stream, name => !Bulk.Contains(name));
        var parts = variables.Where(variable => Parts.Contains(variable.Key)).ToDictionary();
        if (parts.Count == 0 && PartWithFields(variables) is { } part)
        {
            parts[part] = new MatStructs([1, 1], [variables]);
        }

        return parts;
    }

    internal static ProtonCase Case(
        Dictionary<string, MatValue> variables, bool nominal, CancellationToken token = default)
    {
        var missing = RequiredParts.Where(name => !Part(name).Exists).ToArray();
        Input.Check(
            missing.Length == 0,
            $"{string.Join(" and ", missing)} cannot be found. " +
            $"A matRad workspace needs dij, cst and pln; if they are in several files, name them all.");

        var dij = Part("dij");
        var pln = Part("pln");
        var stf = Part("stf");
        var limits = new Unsupported(nominal);
        var dose = Dose(dij, limits);
        var grids = Grids.Read(dij);
        limits.CheckBiology(dij, pln);
        Input.Check(
            grids.Dose.Count == dose.Rows,
            $"the dose grid has {grids.Dose.Count} voxels, but dij.physicalDose has {dose.Rows} rows.");
        var fractions = Fractions(pln);
        var structures = CstReader.Read(Part("cst"), grids, limits, token);
        return new ProtonCase(dose, structures)
        {
            Fractions = fractions,
            Rbe = Unsupported.RbeVariesByVoxel(dij) ? 1 : dij["RBE"].NumberOr(1),
            Grid = grids.Dose,
            Spots = stf.Exists ? StfReader.Read(stf, dij, dose.Columns) : null,
            WeightBounds = WeightBounds(dij, dose.Columns),
            Notes = [.. limits.Notes, .. grids.Notes],
        };

        Node Part(string name) => new(name, variables.GetValueOrDefault(name));
    }

    private static Dictionary<string, MatValue> Merge(IReadOnlyList<string> paths, CancellationToken token)
    {
        var variables = new Dictionary<string, MatValue>();
        foreach (var path in paths)
        {
            foreach (var (name, value) in Input.Read(path, Variables, token))
            {
                if (!variables.TryAdd(name, value))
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

    private static int Fractions(Node pln)
    {
        var fractions = pln["numOfFractions"].Number;
        Input.Check(
            fractions is >= 1 and <= MostFractions && double.IsInteger(fractions),
            $"pln.numOfFractions is {fractions}, not a positive whole number.");
        return (int)fractions;
    }

    private static LinearMap Dose(Node dij, Unsupported limits)
    {
        Node[] scenarios = [.. dij["physicalDose"].Items.Where(HoldsDose)];
        Input.Check(scenarios.Length > 0, $"dij.physicalDose is missing or holds no dose.");
        if (scenarios.Length > 1)
        {
            limits.Refuse($"dij.physicalDose holds {scenarios.Length} scenarios", "only the first is used");
        }

        LinearMap dose = scenarios[0].Value switch
        {
            MatSparse { Imaginary: null } sparse => sparse.Matrix,
            MatNumbers { Imaginary: null, Shape: [var rows, var columns] } dense =>
                new DenseMap(rows, columns, dense.Real),
            _ => throw scenarios[0].Wrong("a real matrix"),
        };
        return dose.Checked();

        static bool HoldsDose(Node scenario) =>
            scenario.Exists && scenario.Value is not MatSparse { Matrix.Entries: 0 };
    }

    // The machine's limits are in monitor units, each of which is numParticlesPerMU protons.
    private static Bounds WeightBounds(Node dij, int spots)
    {
        var perUnit = PerSpot(dij["numParticlesPerMU"].Or(dij["numOfParticlesPerMU"]), spots, ProtonsPerWeight);
        var least = PerSpot(dij["minMU"], spots, 0);
        var most = PerSpot(dij["maxMU"], spots, double.PositiveInfinity);
        for (var j = 0; j < spots; j++)
        {
            var isRange = least[j] >= 0 && least[j] <= most[j] && double.IsFinite(least[j]);
            var hasUnit = perUnit[j] > 0 && double.IsFinite(perUnit[j]);
            Input.Check(
                isRange && hasUnit,
                $"spot {j + 1} has dij.minMU {least[j]}, maxMU {most[j]} and numParticlesPerMU {perUnit[j]}, " +
                $"which give no range of weights.");
        }

        return new([.. least.Zip(perUnit, Weight)], [.. most.Zip(perUnit, Weight)]);

        static double Weight(double units, double protonsPerUnit) => units * protonsPerUnit / ProtonsPerWeight;
    }

    // One value stands for every spot.
    private static double[] PerSpot(Node node, int spots, double otherwise)
    {
        var values = node.Exists ? node.Numbers : [otherwise];
        if (values is [var only])
        {
            return Vec.Filled(spots, only).Raw;
        }

        Input.Check(values.Length == spots, $"{node.Name} has {values.Length} values for {spots} spots.");
        return values;
    }
}
