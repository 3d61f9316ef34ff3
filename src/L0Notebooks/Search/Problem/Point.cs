namespace L0Notebooks;

/// <summary>A point, never written to, with the objective's true value there.</summary>
internal sealed record Point(double[] X, double Value)
{
    /// <summary>Whether this stands for a support on which the objective has no lower bound.</summary>
    public bool IsUnbounded => double.IsNegativeInfinity(Value);
}
