using System.Globalization;

namespace L0Notebooks.Plots;

/// <summary>
/// Bands of value that widen geometrically from the lowest. So all values have a colour, and a jump of λ still
/// shows near the minimum.
/// </summary>
internal sealed record LevelScale(double Low, double Span, double Unit)
{
    // A λ that is tiny beside the span would spend all the bands near the minimum.
    private const double LeastUnit = 0.005;

    private const int FewestDigits = 3, MostDigits = 15;

    public static LevelScale Over(IEnumerable<double> values, double lambda)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        var span = Math.Max(finite.Max() - finite.Min(), lambda);
        return new(finite.Min(), span, Math.Max(lambda, LeastUnit * span));
    }

    private double Growth => Math.Log(1 + Span / Unit) / Palette.Bands;

    /// <summary>The place of a value, from 0 to the number of bands.</summary>
    public double Level(double value) => Math.Round(Math.Log(1 + (value - Low) / Unit) / Growth, digits: 4);

    public object ColourBar(string quantity)
    {
        int[] levels = [.. Enumerable.Range(0, Palette.Bands + 1)];
        var title = new { text = quantity, side = "right" };
        return new { title, tickvals = levels, ticktext = Array.ConvertAll(levels, Label), thickness = 14 };
    }

    private double ValueAt(int level) => Low + Unit * (Math.Exp(level * Growth) - 1);

    // With enough digits to tell it from the next.
    private string Label(int level)
    {
        var value = ValueAt(level);
        var width = ValueAt(level + 1) - value;
        var needed = (int)Math.Ceiling(Math.Log10(1 + Math.Abs(value) / width)) + 1;
        return value.ToString($"G{Math.Clamp(needed, FewestDigits, MostDigits)}", CultureInfo.InvariantCulture);
    }
}
