using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Reads what a workspace says of beams, spots and the dose grid, to compute dose for them.</summary>
internal sealed class SteeringReader(Node pln, Node stf, Remarks remarks)
{
    private static readonly string[] KnownSteering =
        ["gantryAngles", "couchAngles", "isoCenter", "bixelWidth", "longitudinalSpotSpacing", "numOfBeams"];

    private static readonly string[] KnownCalculation =
    [
        "doseGrid", "calcLET", "ignoreOutsideDensities", "useGivenEqDensityCube", "lateralModel", "airOffsetCorrection",
    ];

    /// <summary>The spots of <c>stf</c>, or else the beams of <c>pln</c>.</summary>
    public DoseSettings Beams()
    {
        var first = stf.Items.FirstOrDefault(stf);
        var steering = pln["propStf"];
        var usual = new DoseSettings();
        var spaced = usual with
        {
            SpotSpacing = Spacing("bixelWidth") ?? usual.SpotSpacing,
            LayerSpacing = Spacing("longitudinalSpotSpacing") ?? usual.LayerSpacing,
        };
        if (!stf.Exists)
        {
            NameUnknown(steering, KnownSteering);
            return spaced with { Beams = steering["gantryAngles"].Exists ? Planned(steering) : [] };
        }

        ValueList<Field> fields = [.. stf.Items.Select(StfReader.Field)];
        return spaced with { Beams = [.. fields.Select(field => field.Beam)], Fields = fields };

        // Spots that are given need no spacing, so one that is no length is then passed over.
        double? Spacing(string name) => stf.Exists
            ? first[name].PositiveOrNull ?? steering[name].PositiveOrNull
            : steering[name].Exists ? steering[name].Number : null;
    }

    /// <summary>Whether <c>pln</c> asks for more than one Gaussian, if it says.</summary>
    public bool? AsksForHalo()
    {
        var model = pln["propDoseCalc"]["lateralModel"];
        if (model.TextOrNull is "multi" or "singleXY")
        {
            remarks.Warn($"{model.Name} is '{model.Text}', but dose is computed here with one round Gaussian or two.");
        }

        return !model.Exists ? null : model.Text switch
        {
            "single" or "fast" or "singleXY" => false,
            "double" or "auto" or "multi" => true,
            _ => throw model.Wrong("'single', 'double', 'fast' or 'auto'"),
        };
    }

    /// <summary>The settings with the grid of an earlier dose, or else with the one that <c>pln</c> asks for.</summary>
    public DoseSettings OnGrid(DoseSettings settings, Node earlier, DoseGrid ct)
    {
        var calculation = pln["propDoseCalc"];
        NameUnknown(calculation, KnownCalculation);
        var traced = settings with { TraceOutside = calculation["ignoreOutsideDensities"].NumberOr(1) == 0 };
        var grid = earlier.Or(calculation["doseGrid"]);
        if (grid["x"].Exists || grid["dimensions"].Exists)
        {
            return On(Grids.Grid(grid));
        }

        if (!grid.Exists)
        {
            return traced;
        }

        var (x, y, z) = (Side("x"), Side("y"), Side("z"));
        return x == y && y == z
            ? traced with { VoxelSize = x }
            : On(new(Grids.Spanning(ct.X, x), Grids.Spanning(ct.Y, y), Grids.Spanning(ct.Z, z)));

        double Side(string axis) => Require.Positive(grid["resolution"][axis].Number, grid["resolution"][axis].Name);

        DoseSettings On(DoseGrid given) => given.Ascends
            ? traced with { Grid = given }
            : throw Input.Bad($"{grid.Name} needs two voxels or more on each axis, with ascending centres.");
    }

    private static ValueList<Beam> Planned(Node steering)
    {
        var gantry = steering["gantryAngles"].Numbers;
        var couch = steering["couchAngles"].Exists ? steering["couchAngles"].Numbers : new double[gantry.Length];
        Input.Check(
            couch.Length == gantry.Length,
            $"{steering.Name} has {gantry.Length} gantry angles and {couch.Length} couch angles.");
        var centres = steering["isoCenter"].Exists ? steering["isoCenter"].Numbers : [];
        var rows = centres.Length / 3;
        if (centres.Length % 3 != 0 || (rows > 1 && rows != gantry.Length))
        {
            throw steering["isoCenter"].Wrong("three numbers, or a row of three for each beam");
        }

        return [.. gantry.Select((angle, i) => new Beam(angle, couch[i]) { Isocentre = Centre(i) })];

        (double, double, double)? Centre(int beam) =>
            rows == 0 ? null : (centres[beam % rows], centres[rows + beam % rows], centres[2 * rows + beam % rows]);
    }

    private void NameUnknown(Node options, string[] known)
    {
        foreach (var name in options.FieldNames.Except(known))
        {
            remarks.Warn($"{options.Name}.{Text.Short(name)} changes nothing in the dose that is computed here.");
        }
    }
}
