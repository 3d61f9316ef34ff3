namespace L0Notebooks;

/// <summary>The input is sound, but no answer was found that meets the limits asked for.</summary>
public sealed class InfeasibleException : Exception
{
    internal InfeasibleException(string message)
        : base(message)
    {
    }
}
