namespace L0Notebooks.Files;

/// <summary>
/// What a workspace asks for and a plan here cannot honour: an error, or a warning once the user has agreed.
/// </summary>
internal sealed class Unsupported(bool nominal)
{
    // The settings under which the planned dose is linear in the weights.
    private static readonly string[] Linear = ["none", "constRBE", "const_RBExD", "physicalDose", "RBExDose", "RBExD"];

    public List<string> Notes { get; } = [];

    public static bool RbeVariesByVoxel(Node dij) => dij["RBE"].Value is MatNumbers { Real.Length: > 1 };

    public void Refuse(string what, string instead)
    {
        Input.Check(
            nominal,
            $"{what}, which cannot be honoured. " +
            $"To go on with nominal physical dose, pass --nominal (nominal: true in code): {instead}.");
        Notes.Add($"{what}; {instead}.");
    }

    public void CheckBiology(Node dij, Node pln)
    {
        var settings = BiologySettings(pln);
        string[] signs = [.. SignsOfVariableRbe(dij, settings)];
        var constant = settings.FirstOrDefault(node => node.TextOrNull is "constRBE" or "const_RBExD");
        var asksForPhysicalDose = pln["propOpt"]["quantityOpt"].TextOrNull == "physicalDose";
        if (signs.Length > 0)
        {
            Refuse($"the plan uses a variable RBE ({string.Join(", ", signs)})", "the biological model is left out");
        }
        else if (constant is not null && !dij["RBE"].Exists)
        {
            Notes.Add(
                $"{constant.Name} asks for a constant RBE, but dij.RBE is missing, so it is 1 here where matRad " +
                "would take 1.1. Set \"rbe\" in an objectives file to change it.");
        }
        else if (asksForPhysicalDose && dij["RBE"].NumberOr(1) != 1)
        {
            Notes.Add(
                "pln.propOpt.quantityOpt is 'physicalDose', but doses here are multiplied by dij.RBE. " +
                "Remove that field to plan without it.");
        }
    }

    // Releases of matRad differ in where they keep the biological model.
    private static Node[] BiologySettings(Node pln) =>
    [
        pln["bioModel"],
        pln["bioModel"]["model"],
        pln["bioParam"]["model"],
        pln["bioOptimization"],
        pln["propOpt"]["bioOptimization"],
        pln["propOpt"]["quantityOpt"],
    ];

    private static IEnumerable<string> SignsOfVariableRbe(Node dij, Node[] settings)
    {
        foreach (var setting in settings)
        {
            if (setting.TextOrNull is { Length: > 0 } text && !Linear.Contains(text))
            {
                yield return $"{setting.Name} is '{text}'";
            }
        }

        foreach (var matrix in new[] { dij["mAlphaDose"], dij["alphaDose"] })
        {
            // pyRadPlan writes a plain 0 for a matrix that it does not have.
            if (matrix.Exists && matrix.Value is not MatNumbers { Real: [0] })
            {
                yield return $"{matrix.Name} is present";
            }
        }

        if (RbeVariesByVoxel(dij))
        {
            yield return "dij.RBE varies by voxel";
        }
    }
}
