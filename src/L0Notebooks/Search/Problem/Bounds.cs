namespace L0Notebooks;

/// <summary>
/// The values that a variable in use may take. A variable out of use is 0 whatever its bounds, so a positive lower
/// bound is a floor: the variable is 0 or at least that.
/// </summary>
public sealed record Bounds
{
    /// <summary>The same interval for every variable. Either end may be infinite.</summary>
    public Bounds(double lower, double upper)
        : this([lower], [upper])
    {
    }

    /// <summary>An interval for each variable. A vector with one coordinate applies to all.</summary>
    public Bounds(Vec lower, Vec upper)
    {
        ArgumentNullException.ThrowIfNull(lower);
        ArgumentNullException.ThrowIfNull(upper);
        Lower = lower;
        Upper = upper;
        var fewer = Math.Min(lower.Count, upper.Count);
        Require.That(
            fewer == 1 || (fewer > 1 && fewer == Count),
            $"There are {lower.Count} lower bounds and {upper.Count} upper bounds.");
        for (var j = 0; j < Count; j++)
        {
            var (low, high) = At(j);
            var holdsANumber = low <= high && low < double.PositiveInfinity && high > double.NegativeInfinity;
            Require.That(holdsANumber, $"The bounds of variable {j}, {low} and {high}, hold no number.");
        }
    }

    /// <summary>No bounds.</summary>
    public static Bounds None { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>x ≥ 0.</summary>
    public static Bounds NonNegative { get; } = new(0, double.PositiveInfinity);

    /// <summary>The lower ends.</summary>
    public Vec Lower { get; }

    /// <summary>The upper ends.</summary>
    public Vec Upper { get; }

    private int Count => Math.Max(Lower.Count, Upper.Count);

    internal (double Lower, double Upper) At(int j) =>
        (Lower[Lower.Count == 1 ? 0 : j], Upper[Upper.Count == 1 ? 0 : j]);

    internal Bounds For(int dimension)
    {
        Require.That(
            Count == 1 || Count == dimension,
            $"There are bounds for {Count} variables, but the problem has {dimension}.");
        return this;
    }
}
