namespace L0Notebooks.Files;

/// <summary>
/// A file cannot be used: it is missing, damaged, of the wrong kind, or asks for something unsupported.
/// </summary>
public sealed class InputException : Exception
{
    internal InputException(string path, string cause, Exception? inner = null)
        : base($"{path}: {cause}", inner)
    {
        Path = path;
        Cause = cause;
    }

    /// <summary>The file, as it was named.</summary>
    public string Path { get; }

    /// <summary>What is wrong with it.</summary>
    public string Cause { get; }
}
