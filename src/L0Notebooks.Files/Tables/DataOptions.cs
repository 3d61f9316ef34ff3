namespace L0Notebooks.Files;

/// <summary>How to read the data of a regression.</summary>
public sealed record DataOptions
{
    /// <summary>Leave out rows with a missing value, instead of refusing the file.</summary>
    public bool DropMissing { get; init; }

    /// <summary>Columns to leave out, such as identifiers.</summary>
    public ValueList<string> Ignore
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Ignore));
    } = [];

    /// <summary>The column that holds each row's weight.</summary>
    public string? WeightColumn { get; init; }

    /// <summary>
    /// Give every level of a text column an indicator. Otherwise the first in order is left to the intercept.
    /// </summary>
    public bool AllLevels { get; init; }

    /// <summary>The decimal mark, '.' or ',', where the numbers do not show it.</summary>
    public char? DecimalMark
    {
        get;
        init
        {
            Require.That(value is null or '.' or ',', $"The decimal mark must be '.' or ',', not '{value}'.");
            field = value;
        }
    }

    /// <summary>The encoding of a text file that is not Unicode, such as windows-1250.</summary>
    public string? Encoding { get; init; }

    /// <summary>Whether a large array may be mapped instead of read; see <see cref="MappedNumbers"/>.</summary>
    internal bool Mapped { get; init; }
}
