using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>The CT grid that structures are drawn on, and the dose grid that they are resampled to.</summary>
internal sealed record Grids(DoseGrid Ct, DoseGrid Dose, string[] Notes)
{
    private const int LongestAxis = 10_000;

    private const string ReorderedVoxels =
        "pyRadPlan 0.3 may reorder the voxels of a dose grid that is not square in x and y when it exports; " +
        "check the dose slices.";

    public static Grids Read(Node dij)
    {
        // Before 2019 matRad computed dose on the CT grid and kept its size in dij itself.
        var dose = Grid(dij["doseGrid"].Exists ? dij["doseGrid"] : dij);
        var ct = dij["ctGrid"].Exists ? Grid(dij["ctGrid"]) : dose;
        var fromPython = dij["doseGrid"]["direction"].Exists;
        var mayBeReordered = fromPython && dose.X.Count != dose.Y.Count;
        return new(ct, dose, mayBeReordered ? [ReorderedVoxels] : []);
    }

    /// <summary>matRad's centres for a dose grid: from the CT's first, as far as its last.</summary>
    public static Vec Spanning(Vec ct, double side)
    {
        const double Rounding = 1e-9;
        var count = Math.Floor((ct[^1] - ct[0]) / side + Rounding) + 1;
        Input.Check(count <= LongestAxis, $"the dose grid has {count} voxels on an axis; the limit is {LongestAxis}.");
        return [.. Even((int)count, side).Select(offset => ct[0] + offset)];
    }

    public static DoseGrid Grid(Node node)
    {
        // matRad lists the dimensions as y, x, z.
        var grid = new DoseGrid(Axis(node, "x", 1), Axis(node, "y", 0), Axis(node, "z", 2));

        // Counting refuses a grid with too many voxels.
        Input.Count([grid.X.Count, grid.Y.Count, grid.Z.Count]);
        return grid;
    }

    private static Vec Axis(Node grid, string name, int dimension)
    {
        var centres = grid[name];
        var count = centres.Exists ? centres.Numbers.Length : Dimensions(grid)[dimension];
        Input.Check(
            count is >= 1 and <= LongestAxis,
            $"{grid.Name} has {count} voxels along {name}; the limit is {LongestAxis}.");
        Vec axis = centres.Exists ? centres.Numbers : Even((int)count, grid["resolution"][name].NumberOr(1));
        return Require.Finite(axis, centres.Name);
    }

    private static double[] Dimensions(Node grid) =>
        grid["dimensions"].Numbers is { Length: 3 } sides ? sides : throw grid["dimensions"].Wrong("three numbers");

    private static double[] Even(int count, double spacing) => [.. Enumerable.Range(0, count).Select(i => i * spacing)];
}
