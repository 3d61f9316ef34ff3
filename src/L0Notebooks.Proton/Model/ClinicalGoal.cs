using System.Globalization;
using System.Text.RegularExpressions;

namespace L0Notebooks.Proton;

/// <summary>A line of a clinical protocol that a plan passes or fails, such as "D95% >= 66.5 Gy".</summary>
public sealed partial record ClinicalGoal
{
    private const string Forms =
        "Write one such as \"D95% >= 66.5 Gy\", \"D0.03cc <= 45 Gy\", \"V20Gy <= 30%\" or \"mean <= 26 Gy\".";

    private const string Gray = "Gy", Percent = "%", Cc = "cc";

    private readonly string figure, comparison, atUnit;
    private readonly double at, limit;

    /// <summary>
    /// Reads a goal: "mean", "min", "max", Dx% or Dxcc against a dose, or Vx against a volume in % or cc. A dose is in
    /// Gy, or in % of the structure's prescription, or of the highest if it has none.
    /// </summary>
    public ClinicalGoal(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        var parts = Pattern().Match(text.Replace("≤", "<=").Replace("≥", ">=")).Groups;
        Require.That(parts[0].Success, $"'{text}' is no clinical goal. {Forms}");
        figure = parts["figure"].Value.ToUpperInvariant() is "D" or "V"
            ? parts["figure"].Value.ToUpperInvariant()
            : parts["figure"].Value.ToLowerInvariant();
        (at, limit) = (Number(parts["at"].Value), Number(parts["limit"].Value));
        comparison = parts["comparison"].Value;
        atUnit = UnitOr(parts["atUnit"].Value, IsVolume ? Gray : Percent);
        Unit = UnitOr(parts["unit"].Value, IsVolume ? Percent : Gray);
        var (dose, volume, amount) = IsVolume ? (atUnit, Unit, limit) : (Unit, atUnit, at);
        Require.That(dose != Cc && volume != Gray, $"In '{text}' a dose and a volume have each other's units. {Forms}");
        Require.That(volume != Percent || amount <= 100, $"In '{text}' a volume is over 100%.");
    }

    /// <summary>The unit of its limit: "Gy", "%" or "cc".</summary>
    public string Unit { get; }

    /// <summary>Whether more is better.</summary>
    internal bool IsMinimum => comparison[0] == '>';

    private bool IsVolume => figure == "V";

    /// <summary>The goal in its plain form.</summary>
    public override string ToString()
    {
        var name = figure.Length == 1 ? FormattableString.Invariant($"{figure}{at}{atUnit}") : figure;
        return FormattableString.Invariant($"{name} {comparison} {limit}{(Unit == Percent ? "" : " ")}{Unit}");
    }

    /// <summary>The figure in the limit's unit, or null if that needs an unknown prescription or volume.</summary>
    internal double? Measure(DoseStatistics dose, double? prescription)
    {
        var histogram = dose.Histogram;
        var ccEach = dose.CubicCentimetres / histogram.Volume;
        if (IsVolume)
        {
            var level = atUnit == Gray ? at : at / 100 * prescription;
            var volume = level is { } known ? histogram.VolumeAt(known) : (double?)null;
            return Unit == Cc ? volume * ccEach : 100 * volume / histogram.Volume;
        }

        var gy = figure switch
        {
            "mean" => dose.Mean,
            "min" => dose.Min,
            "max" => dose.Max,
            _ when atUnit == Percent => dose.D(at),
            _ => at <= dose.CubicCentimetres ? histogram.DoseTo(at / ccEach!.Value) : (double?)null,
        };
        return Unit == Gray ? gy : 100 * gy / prescription;
    }

    internal bool IsMetBy(double? value) => comparison switch
    {
        "<" => value < limit,
        "<=" => value <= limit,
        ">" => value > limit,
        _ => value >= limit,
    };

    private static double Number(string text) => text is "" ? 0 : double.Parse(text, CultureInfo.InvariantCulture);

    private static string UnitOr(string text, string usual) => text.ToUpperInvariant() switch
    {
        "" => usual,
        Percent => Percent,
        ['G', ..] => Gray,
        _ => Cc,
    };

    [GeneratedRegex(
        """
        ^\s*(D?(?<figure>mean|min|max)|(?<figure>[DV])\s*(?<at>[0-9]{1,9}(\.[0-9]+)?)\s*(?<atUnit>%|cc|cm[3³]|Gy)?)
        \s*(?<comparison>[<>]=?)\s*(?<limit>[0-9]{1,9}(\.[0-9]+)?)\s*(?<unit>%|cc|cm[3³]|Gy(\s*\(RBE\))?)?\s*$
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant)]
    private static partial Regex Pattern();
}
