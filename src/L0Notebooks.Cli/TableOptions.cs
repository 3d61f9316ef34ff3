using L0Notebooks.Files;

namespace L0Notebooks.Cli;

/// <summary>The options that settle what a table's file leaves open.</summary>
internal sealed class TableOptions(Options options)
{
    private readonly Func<string?> mark =
        options.Word("--decimal", "point|comma", "The decimal mark, where the numbers do not show it.");
    private readonly Func<string?> encoding =
        options.Word("--encoding", "NAME", "The encoding of a text file that is not Unicode, such as windows-1250.");

    public DataOptions Value => new()
    {
        DecimalMark = mark() switch
        {
            null => null,
            "point" or "." => '.',
            "comma" or "," => ',',
            var other => throw new ArgumentException($"--decimal must be point or comma, not '{other}'."),
        },
        Encoding = encoding(),
    };
}
