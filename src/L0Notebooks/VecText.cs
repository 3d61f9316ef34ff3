using System.Globalization;

namespace L0Notebooks;

/// <summary>A vector in one short line.</summary>
internal static class VecText
{
    public const int MostPrinted = 12;

    /// <summary>Whether a vector is better told by its support than by its first coordinates.</summary>
    public static bool IsSparse(Vec x) => x.Count > MostPrinted && x.Span.Contains(0.0);

    /// <summary>The coordinates that are not zero, with their indices.</summary>
    public static (int Index, double Item)[] InUse(Vec x) => [.. x.Index().Where(entry => entry.Item != 0)];

    public static string Of(Vec x)
    {
        if (IsSparse(x))
        {
            return Sparse(x, index => FormattableString.Invariant($"[{index}]"));
        }

        var rest = x.Count > MostPrinted ? $", … {x.Count} in all" : "";
        return $"({string.Join(", ", x.Take(MostPrinted).Select(Number))}{rest})";
    }

    public static string Sparse(Vec x, Func<int, string> nameOf)
    {
        var used = InUse(x);
        if (used.Length == 0)
        {
            return $"(all {x.Count} are 0)";
        }

        var first = used.Take(MostPrinted).Select(entry => $"{nameOf(entry.Index)} = {Number(entry.Item)}");
        var rest = used.Length > MostPrinted ? ", …" : "";
        return $"({string.Join(", ", first)}{rest}; {used.Length} of {x.Count} in use)";
    }

    private static string Number(double value) => value.ToString("G6", CultureInfo.InvariantCulture);
}
