namespace L0Notebooks.Proton;

/// <summary>The dose under one error of set-up or range.</summary>
public sealed record Scenario
{
    /// <summary>A scenario with a dose matrix of the same shape and units as the nominal one.</summary>
    public Scenario(string name, LinearMap dose)
        : this(name, new CaseDose(dose ?? throw new ArgumentNullException(nameof(dose))))
    {
    }

    internal Scenario(string name, CaseDose dose)
    {
        Require.That(!string.IsNullOrWhiteSpace(name), $"A scenario needs a name.");
        Name = name;
        Dose = dose;
    }

    /// <summary>The name, unique within a case.</summary>
    public string Name { get; }

    /// <inheritdoc cref="ProtonCase.DoseMatrix"/>
    public LinearMap DoseMatrix => Dose.Matrix;

    internal CaseDose Dose { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>Some errors in words, such as "x +3 mm" or "range -3.5%".</summary>
    internal static string NameOf((double X, double Y, double Z) shift, double rangePercent, double rangeMm = 0)
    {
        string?[] range = [Signed(rangePercent, "", "%"), Signed(rangeMm, "", " mm")];
        var ranges = string.Join(" ", range.OfType<string>());
        string?[] parts =
        [
            Signed(shift.X, "x ", " mm"), Signed(shift.Y, "y ", " mm"), Signed(shift.Z, "z ", " mm"),
            ranges is "" ? null : $"range {ranges}",
        ];
        return string.Join(", ", parts.OfType<string>().DefaultIfEmpty(ProtonCase.Nominal));

        static string? Signed(double value, string before, string after) =>
            value == 0 ? null : FormattableString.Invariant($"{before}{value:+0.##;-0.##}{after}");
    }
}
