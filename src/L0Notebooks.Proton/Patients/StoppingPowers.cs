namespace L0Notebooks.Proton;

/// <summary>A CT scanner's calibration: the stopping power, relative to water's, at each Hounsfield value.</summary>
public sealed record StoppingPowers
{
    /// <summary>A table that is linear between its points and level beyond them.</summary>
    public StoppingPowers(Vec hounsfield, Vec relative) =>
        Table = new(hounsfield, relative, "The table of stopping powers");

    /// <summary>matRad's default table. It is no particular scanner's.</summary>
    public static StoppingPowers Default { get; } =
        new([-1024, -999, -90, -45, 0, 100, 350, 3000], [0.001, 0.001, 0.95, 0.99, 1, 1.095, 1.199, 2.505]);

    internal Curve Table { get; }

    /// <summary>The stopping power relative to water's.</summary>
    public double At(double hounsfield) => Table.At(Require.Finite(hounsfield));
}
