using L0Notebooks.Files;
using L0Notebooks.Numerics;
using L0Notebooks.Proton;

namespace L0Notebooks.Tests.Patients;

/// <summary>Patients that are cubes of water, with a ball for a target.</summary>
internal static class Tanks
{
    /// <summary>The distance in mm from a tank's centre to each face.</summary>
    public const double Half = 60;

    public const double TargetRadius = 12;

    /// <summary>A protocol that gives <see cref="Small"/> a few dozen spots.</summary>
    public const string Protocol = """
        { "fractions": 30, "beams": [{ "gantryAngle": 20 }, { "gantryAngle": 70, "couchAngle": 40 }],
          "spotSpacing": 10, "layerSpacing": 8, "margin": 2, "voxelSize": 6,
          "structures": [
            { "name": "Target", "goals": [{ "type": "SquaredDeviation", "dose": 60, "penalty": 100 }] },
            { "name": "Body", "goals": [{ "type": "SquaredOverdosing", "dose": 20, "penalty": 100 }] }] }
        """;

    public static Patient Small { get; } = Of(voxel: 4);

    public static Patient Water { get; } = Of(voxel: 2);

    public static Patient Of(double voxel, Func<Xyz, double>? hounsfield = null, double radius = TargetRadius)
    {
        Vec axis = [.. Enumerable.Range(0, (int)(2 * Half / voxel)).Select(i => (i + 0.5) * voxel - Half)];
        var grid = new DoseGrid(axis, axis, axis);
        var all = Indices.All((int)grid.Count);
        var ball = all.Where(i => ((Xyz)grid.Position(i)).Length <= radius);
        return new(
            new(grid, [.. all.Select(i => hounsfield?.Invoke(grid.Position(i)) ?? 0)]),
            [
                new("Target", StructureKind.Target, [.. ball]),
                new("Body", StructureKind.Organ, [.. all]) { Priority = 1 },
            ]);
    }

    /// <summary>One spot of a beam that is centred on the tank, on the CT's own grid.</summary>
    public static ProtonCase OneSpot(
        this Patient tank, Beam beam, Pencil pencil, DoseSettings? settings = null, double x = 0, double y = 0) =>
        tank.ToCase((settings ?? new()) with
        {
            Fields = [new(beam, default, [new(x, y, [pencil])])],
            Grid = tank.Ct.Grid,
        });

    /// <summary>Each voxel that a case's first spot reaches, with its dose.</summary>
    public static (Xyz At, double Dose)[] Doses(this ProtonCase own, string? scenario = null)
    {
        var matrix = scenario is null ? own.DoseMatrix : own.Scenarios.Single(one => one.Name == scenario).DoseMatrix;
        var doses = matrix.Times(Vec.Axis(matrix.Columns, 0));
        return [.. Indices.NonZero(doses.Raw).Select(row => ((Xyz)own.Grid!.Position(row), doses[row]))];
    }

    /// <summary>Saves a patient as matRad's samples are: ct and cst alone, with no axes.</summary>
    public static string Save(this Patient patient, string path)
    {
        var grid = patient.Ct.Grid;
        int[] shape = [grid.Y.Count, grid.X.Count, grid.Z.Count];
        var side = Mat.Row(grid.Sides.X);
        MatValue[][] rows =
        [
            .. patient.Structures.Select(own => (MatValue[])
            [
                Mat.Row(0), Mat.Text(own.Name), Mat.Text(own.Kind == StructureKind.Target ? "TARGET" : "OAR"),
                Mat.Cells(Mat.Column(own.Voxels.Select(voxel => voxel + 1.0))),
                Mat.Struct(new() { ["Priority"] = Mat.Row(own.Priority) }),
            ]),
        ];
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var file = File.Create(path);
        MatFile.Write(file, new()
        {
            ["ct"] = Mat.Struct(new()
            {
                ["cubeHU"] = Mat.Cells(new MatNumbers(shape, patient.Ct.Hounsfield.Raw)),
                ["resolution"] = Mat.Struct(new() { ["x"] = side, ["y"] = side, ["z"] = side }),
            }),
            ["cst"] = new MatCells([rows.Length, 5], [.. Indices.All(5).SelectMany(c => rows.Select(row => row[c]))]),
        });
        return path;
    }
}
