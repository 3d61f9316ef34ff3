using System.Globalization;
using System.Runtime.CompilerServices;

namespace L0Notebooks.Files;

/// <summary>
/// An interpolated message in the invariant culture. Unlike a <see cref="FormattableString"/> it may be joined from
/// several pieces with +, and it costs nothing when its check holds.
/// </summary>
[InterpolatedStringHandler]
internal ref struct InvariantMessage
{
    private DefaultInterpolatedStringHandler text;

    public InvariantMessage(int literalLength, int formattedCount) =>
        text = new(literalLength, formattedCount, CultureInfo.InvariantCulture);

    public InvariantMessage(int literalLength, int formattedCount, bool holds, out bool isNeeded)
    {
        isNeeded = !holds;
        text = isNeeded ? new(literalLength, formattedCount, CultureInfo.InvariantCulture) : default;
    }

    public void AppendLiteral(string literal) => text.AppendLiteral(literal);

    public void AppendFormatted<T>(T value) => text.AppendFormatted(value);

    public string ToStringAndClear() => text.ToStringAndClear();
}
