namespace L0Notebooks.Proton;

/// <summary>
/// Where the energy that nuclear collisions release is absorbed. Bortfeld has it stay where it is released, but it
/// leaves as secondary protons, so it builds up from nothing at the surface. They are taken to be knocked out as from
/// rest: one has any share x of the primary's energy with equal chance, flies at cos θ = √x, and gives its energy up
/// evenly along its range. Nothing is fitted.
/// </summary>
internal static class SecondaryProtons
{
    private const int Steps = 512, PointsInAStep = 16;

    // Range grows as the p-th power of energy, so a secondary gets x to this power of the way to the end of the range.
    private const double Reach = PencilBeam.P + 0.5;

    private static readonly Curve Table = Tabulated();

    /// <summary>The energy absorbed at a share of the range, over the energy that is released there.</summary>
    public static double BuildUp(double share) => Table.At(share);

    // The density of their energy, a share u of the way from their origin to the end of the range.
    private static double Absorbed(double u) => 2 * (Math.Pow(u, (2 - Reach) / Reach) - 1) / (Reach - 2);

    // What reaches a share s of the range set out at some u up to s, where the primary had more energy and range left.
    private static Curve Tabulated()
    {
        const int Points = Steps * PointsInAStep;
        var sums = Enumerable.Range(0, Points)
            .Select(i => (i + 0.5) / Points)
            .Select(u => Absorbed(u) * Math.Pow(1 - u, -1 - 1 / PencilBeam.P) / Points)
            .Chunk(PointsInAStep)
            .Scan(0.0, (sum, step) => sum + step.Sum());
        return new(MathNet.Numerics.Generate.LinearSpaced(Steps + 1, 0, 1), [0, .. sums], "The build-up");
    }
}
