using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace L0Notebooks;

/// <summary>Argument checks that return their argument, so that they fit in an initialiser.</summary>
internal static class Require
{
    public static void That([DoesNotReturnIf(false)] bool holds, FormattableString otherwise)
    {
        if (!holds)
        {
            throw new ArgumentException(FormattableString.Invariant(otherwise));
        }
    }

    public static double Finite(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        double.IsFinite(value) ? value : throw Bad(name, "finite", value);

    public static double Positive(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value > 0 && double.IsFinite(value) ? value : throw Bad(name, "positive and finite", value);

    public static double NonNegative(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= 0 && double.IsFinite(value) ? value : throw Bad(name, "finite and not negative", value);

    public static double Percent(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value is >= 0 and <= 100 ? value : throw Bad(name, "from 0 to 100", value);

    public static int AtLeast(int least, int value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= least ? value : throw Bad(name, $"at least {least}", value);

    public static Vec Finite(Vec value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        ArgumentNullException.ThrowIfNull(value, name);
        var at = value.IsFinite ? -1 : Array.FindIndex(value.Raw, v => !double.IsFinite(v));
        return at < 0 ? value : throw Bad($"{name}[{at}]", "finite", value[at]);
    }

    public static Vec Count(int count, Vec value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        ArgumentNullException.ThrowIfNull(value, name);
        return value.Count == count
            ? value
            : throw new ArgumentException($"{name} has {value.Count} coordinates where {count} are needed.");
    }

    private static ArgumentException Bad(string name, string must, double value) =>
        new(FormattableString.Invariant($"{name} must be {must}, but is {value}."));
}
