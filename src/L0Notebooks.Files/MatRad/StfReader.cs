using L0Notebooks.Numerics;
using L0Notebooks.Proton;

namespace L0Notebooks.Files;

/// <summary>All the spots of <c>stf</c>, and which of them each column of the dose matrix is.</summary>
internal sealed record SpotLayout(Spot[] All, int[] OfColumn)
{
    public ValueList<Spot> Spots => new(Array.ConvertAll(OfColumn, spot => All[spot]));
}

/// <summary>Reads each column's beam, energy and position from <c>stf</c>.</summary>
internal static class StfReader
{
    /// <summary>Null where there are no beams with rays, as in brachytherapy.</summary>
    public static SpotLayout? Read(Node stf, Node dij, int columns, Remarks remarks)
    {
        if (!stf.Exists || stf["seedPoints"].Exists)
        {
            return null;
        }

        NumberedSpot[] numbered = [.. stf.Items.SelectMany((beam, index) => Spots(beam, index + 1))];
        Spot[] all = [.. numbered.Select(spot => spot.Spot)];
        if (all.Length == columns)
        {
            return new(all, Indices.All(columns));
        }

        // A dose computed for given weights has a column for each beam, and the numbers of its first spot.
        var removed = dij["numOfRemovedSpots"];
        var isOneForEachBeam = columns == stf.Items.Length && !removed.Exists;
        var mayBeSubset = columns + removed.NumberOr(1) <= all.Length && !isOneForEachBeam;
        var left = mayBeSubset ? Left(numbered, dij, columns) : null;
        Input.Check(left is not null, $"stf describes {all.Length} spots, but dij.physicalDose has {columns} columns.");
        if (!removed.Exists)
        {
            remarks.Warn(
                $"stf describes {all.Length} spots and dij has {columns}, with no sign of matRad's spot removal. " +
                $"They were matched by beam, ray and bixel number, which is wrong if dij comes from another stf.");
        }

        return new(all, left);
    }

    /// <summary>Every spot that the beams describe.</summary>
    public static Spot[] All(Node stf) => stf["seedPoints"].Exists
        ? []
        : [.. stf.Items.SelectMany((beam, index) => Spots(beam, index + 1)).Select(spot => spot.Spot)];

    /// <summary>All that computing a beam's dose needs, so nothing may be left out.</summary>
    public static Field Field(Node beam)
    {
        var centre = beam["isoCenter"].Numbers is [var x, var y, var z]
            ? (x, y, z)
            : throw beam["isoCenter"].Wrong("three numbers");
        ValueList<Ray> rays = [.. beam["ray"].Items.Where(ray => ray["energy"].Exists).Select(Ray)];
        Input.Check(rays.Count > 0, $"{beam.Name} has no spots.");
        var direction = new Beam(beam["gantryAngle"].Number, beam["couchAngle"].NumberOr(0)) { Isocentre = centre };
        return new(direction, centre, rays);
    }

    private static Ray Ray(Node ray)
    {
        if (ray["rayPos_bev"].Numbers is not [var across, _, var up] || !double.IsFinite(across + up))
        {
            throw ray["rayPos_bev"].Wrong("three numbers");
        }

        var energies = ray["energy"].Numbers;
        var thicknesses = OfShifters(ray, "eqThickness", energies.Length);
        var distances = OfShifters(ray, "sourceRashiDistance", energies.Length);
        var foci = ForEach(Numbers(ray["focusIx"]).DefaultIfEmpty(1), energies.Length, ray["focusIx"]);
        Input.Check(foci.All(focus => focus >= 1 && double.IsInteger(focus)), $"{ray.Name}.focusIx must count from 1.");
        return new(across, up, [.. energies.Select(Pencil)]);

        Pencil Pencil(double energy, int k) => new(
            Require.Positive(energy, ray["energy"].Name),
            (int)foci[k] - 1,
            Require.NonNegative(thicknesses[k], "A range shifter") > 0
                ? new(thicknesses[k], Require.Finite(distances[k], "Its distance"))
                : default);
    }

    private static double[] Numbers(Node node) => node.Exists ? node.Numbers : [];

    private static IEnumerable<NumberedSpot> Spots(Node beam, int number)
    {
        var gantryAngle = beam["gantryAngle"].NumberOr(0);
        var couchAngle = beam["couchAngle"].NumberOr(0);
        foreach (var (index, ray) in beam["ray"].Items.Index())
        {
            // In the beam's eye view the second coordinate runs along the beam.
            var (x, y) = Numbers(ray["rayPos_bev"]) is [var across, _, var up] ? (across, up) : (0, 0);
            var energies = ray["energy"].Numbers;
            var shifters = OfShifters(ray, "eqThickness", energies.Length);
            for (var k = 0; k < energies.Length; k++)
            {
                var spot = new Spot(number, gantryAngle, energies[k], x, y);
                yield return new(spot with { CouchAngle = couchAngle, RangeShifter = shifters[k] }, index + 1, k + 1);
            }
        }
    }

    private static double[] OfShifters(Node ray, string field, int energies)
    {
        var shifters = ray["rangeShifter"];
        return ForEach(shifters.Items.SelectMany(item => Numbers(item[field]).DefaultIfEmpty()), energies, shifters);
    }

    // There is one value for each energy of the ray, or one for all.
    private static double[] ForEach(IEnumerable<double> given, int energies, Node place)
    {
        double[] values = [.. given];
        if (values.Length == energies)
        {
            return values;
        }

        Input.Check(
            values.Distinct().Count() <= 1, $"{place.Name} has {values.Length} entries for {energies} energies.");
        return [.. Enumerable.Repeat(values.FirstOrDefault(), energies)];
    }

    // Once matRad has removed spots from dij, its numbering says which of stf's are left. Null if one is not there.
    private static int[]? Left(NumberedSpot[] spots, Node dij, int columns)
    {
        double[][] lists = [Numbers(dij["beamNum"]), Numbers(dij["rayNum"]), Numbers(dij["bixelNum"])];
        if (lists.Any(list => list.Length != columns))
        {
            return null;
        }

        // MATLAB counts from 1, and Python from 0.
        var offset = lists.Any(list => list.Contains(0)) ? 1 : 0;
        var places = spots.Index().ToDictionary(spot => spot.Item.Numbers, spot => spot.Index);
        int[] left = [.. Enumerable.Range(0, columns).Select(j => places.GetValueOrDefault(NumbersOf(j), -1))];
        return left.Contains(-1) ? null : left;

        (double, double, double) NumbersOf(int j) => (lists[0][j] + offset, lists[1][j] + offset, lists[2][j] + offset);
    }

    /// <summary>A spot with its ray in its beam and its bixel on that ray, both counted from 1.</summary>
    private sealed record NumberedSpot(Spot Spot, int Ray, int Bixel)
    {
        public (double, double, double) Numbers => (Spot.Beam, Ray, Bixel);
    }
}
