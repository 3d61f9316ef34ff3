using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>Reads each column's beam, energy and position from <c>stf</c>.</summary>
internal static class StfReader
{
    public static ValueList<Spot> Read(Node stf, Node dij, int columns)
    {
        Spot[][][] beams = [.. stf.Items.Select((beam, index) => Rays(beam, index + 1))];
        Spot[] all = [.. beams.SelectMany(rays => rays).SelectMany(spots => spots)];
        if (all.Length == columns)
        {
            return new(all);
        }

        // Once matRad has removed spots from dij, its numbering says which of stf's are left.
        var numbering = new Numbering(Numbers(dij["beamNum"]), Numbers(dij["rayNum"]), Numbers(dij["bixelNum"]));
        var mayBeSubset = columns < all.Length && columns != beams.Length && numbering.Covers(columns);
        var left = mayBeSubset ? numbering.Find(beams) : null;
        Input.Check(left is not null, $"stf describes {all.Length} spots, but dij.physicalDose has {columns} columns.");
        return new(left);
    }

    private static double[] Numbers(Node node) => node.Exists ? node.Numbers : [];

    private static Spot[][] Rays(Node beam, int number) =>
        [.. beam["ray"].Items.Select(ray => Spots(number, beam["gantryAngle"].NumberOr(0), ray))];

    private static Spot[] Spots(int beam, double angle, Node ray)
    {
        // In the beam's eye view the second coordinate runs along the beam.
        var (x, y) = Numbers(ray["rayPos_bev"]) is [var across, _, var up] ? (across, up) : (0, 0);
        return [.. ray["energy"].Numbers.Select(energy => new Spot(beam, angle, energy, x, y))];
    }

    /// <summary>For each column of the dose matrix: its beam, its ray in that beam and its bixel on that ray.</summary>
    private sealed record Numbering(double[] Beam, double[] Ray, double[] Bixel)
    {
        private double[][] Lists => [Beam, Ray, Bixel];

        public bool Covers(int columns) => Lists.All(list => list.Length == columns);

        /// <summary>Each column's spot, or null if one of them is not there.</summary>
        public Spot[]? Find(Spot[][][] beams)
        {
            // MATLAB counts from 1, and Python from 0.
            var first = Lists.Any(list => list.Contains(0)) ? 0 : 1;
            var found = new Spot[Beam.Length];
            for (var j = 0; j < found.Length; j++)
            {
                var rays = beams.ElementAtOrDefault((int)Beam[j] - first) ?? [];
                var spots = rays.ElementAtOrDefault((int)Ray[j] - first) ?? [];
                var bixel = (int)Bixel[j] - first;
                if (bixel < 0 || bixel >= spots.Length)
                {
                    return null;
                }

                found[j] = spots[bixel];
            }

            return found;
        }
    }
}
