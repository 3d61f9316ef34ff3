namespace L0Notebooks.Proton;

/// <summary>Finds a spot by what the machine is set to for it, whatever its place in a list.</summary>
internal sealed class SpotIndex(ValueList<Spot> spots)
{
    // In degrees, MeV and mm: what rounding to two decimals changes.
    private const double Tolerance = 0.0051;

    private readonly IGrouping<Layer, int>[] layers =
        [.. Enumerable.Range(0, spots.Count).GroupBy(j => spots[j].Layer)];

    public static bool Agree(double a, double b) => Math.Abs(a - b) <= Tolerance;

    public static bool AnglesAgree(double a, double b) => Agree(Math.IEEERemainder(a - b, 360), 0);

    public static bool ComesFrom(Spot spot, double gantry, double couch) =>
        AnglesAgree(spot.GantryAngle, gantry) && AnglesAgree(spot.CouchAngle, couch);

    /// <summary>The places of the spots that are this one. If several beams have it, those of its own.</summary>
    public int[] Find(Spot spot)
    {
        int[] found =
        [
            .. from layer in layers
               where Agree(layer.Key.Energy, spot.Energy) && Agree(layer.Key.RangeShifter, spot.RangeShifter)
               where ComesFrom(spot, layer.Key.GantryAngle, layer.Key.CouchAngle)
               from j in layer
               where Agree(spots[j].X, spot.X) && Agree(spots[j].Y, spot.Y)
               select j,
        ];
        return Array.FindAll(found, j => spots[j].Beam == spot.Beam) is [_, ..] own ? own : found;
    }
}
