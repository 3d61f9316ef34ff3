using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Reads the CT.</summary>
internal static class CtReader
{
    /// <summary>A CT to compute dose on. Without axes it has those of an earlier dose, or else matRad's own.</summary>
    public static CtImage Read(Node ct, Node earlierGrid, Remarks remarks)
    {
        if (ct["cubeHU"].Items is not [{ Value: MatNumbers { Imaginary: null, Shape: [_, _, _] } cube }, ..] phases)
        {
            throw ct["cubeHU"].Wrong("a cube of Hounsfield values");
        }

        if (phases.Length > 1)
        {
            remarks.Warn($"The CT has {phases.Length} phases. Only the first is used.");
        }

        var grid = new DoseGrid(Axis("x", 0, cube.Shape[1]), Axis("y", 1, cube.Shape[0]), Axis("z", 2, cube.Shape[2]));
        return new(grid, Vec.Own(cube.Real));

        Vec Axis(string name, int place, int count)
        {
            if (ct[name].Or(earlierGrid[name]) is { Exists: true } given)
            {
                return given.Numbers.Length == count ? given.Numbers : throw given.Wrong($"{count} centres");
            }

            var side = Require.Positive(ct["resolution"][name].Number, ct["resolution"][name].Name);
            var corner = ct["dicomInfo"]["ImagePositionPatient"];
            var first = corner is { Exists: true, Numbers: [_, _, _] } ? corner.Numbers[place] : -count / 2.0 * side;
            return [.. Enumerable.Range(0, count).Select(i => first + i * side)];
        }
    }

    /// <summary>The stopping powers in <c>ct.cube</c>, if it has one that can be used for each voxel.</summary>
    public static Vec? Powers(Node ct, CtImage image) =>
        ct["cube"].Items is [{ Value: MatNumbers { Imaginary: null } cube }, ..]
        && cube.Shape.SequenceEqual([image.Grid.Y.Count, image.Grid.X.Count, image.Grid.Z.Count])
        && Array.TrueForAll(cube.Real, power => power is >= 0 and < double.PositiveInfinity)
            ? Vec.Own(cube.Real)
            : null;

    /// <summary>A CT beside a dose matrix. Only reports need it, so one that cannot be used costs a warning.</summary>
    public static CtImage? Read(Node ct, DoseGrid grid, Remarks remarks)
    {
        if (ct["cubeHU"].Items is not [var first, ..])
        {
            return null;
        }

        int[] shape = [grid.Y.Count, grid.X.Count, grid.Z.Count];
        if (first.Value is MatNumbers { Imaginary: null } cube && Fills(cube) && Vec.Own(cube.Real).IsFinite)
        {
            return new(grid, Vec.Own(cube.Real));
        }

        var sides = string.Join(" × ", shape);
        remarks.Warn($"ct.cubeHU is not {sides} finite numbers, as the CT grid in dij is, so reports show no CT.");
        return null;

        // MATLAB drops a last dimension of 1.
        bool Fills(MatNumbers numbers) =>
            numbers.Shape.Append(1).Take(shape.Length).SequenceEqual(shape) && numbers.Real.Length == grid.Count;
    }
}
