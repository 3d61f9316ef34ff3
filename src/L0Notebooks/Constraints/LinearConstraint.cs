namespace L0Notebooks;

/// <summary>Lower ≤ a·x ≤ Upper, with a coefficient in a for each variable. It holds to rounding error.</summary>
public sealed record LinearConstraint
{
    private LinearConstraint(Vec coefficients, double lower, double upper)
    {
        Coefficients = Require.Finite(coefficients);
        Lower = lower;
        Upper = upper;
    }

    /// <summary>The coefficients, a.</summary>
    public Vec Coefficients { get; }

    /// <summary>The least that a·x may be, or −∞.</summary>
    public double Lower { get; }

    /// <summary>The most that a·x may be, or ∞.</summary>
    public double Upper { get; }

    /// <summary>What errors call it. Without a name they give its place in the list.</summary>
    public string? Name { get; init; }

    /// <summary>a·x = value.</summary>
    public static LinearConstraint Equal(Vec coefficients, double value) =>
        new(coefficients, Require.Finite(value), value);

    /// <summary>a·x ≥ least.</summary>
    public static LinearConstraint AtLeast(Vec coefficients, double least) =>
        new(coefficients, Require.Finite(least), double.PositiveInfinity);

    /// <summary>a·x ≤ most.</summary>
    public static LinearConstraint AtMost(Vec coefficients, double most) =>
        new(coefficients, double.NegativeInfinity, Require.Finite(most));

    /// <summary>least ≤ a·x ≤ most.</summary>
    public static LinearConstraint Between(Vec coefficients, double least, double most)
    {
        Require.That(Require.Finite(least) <= Require.Finite(most), $"No number lies from {least} to {most}.");
        return new(coefficients, least, most);
    }

    /// <summary>The constraint in symbols, after its name.</summary>
    public override string ToString() => Name is null ? InSymbols() : $"'{Name}' ({InSymbols()})";

    /// <summary>Some constraints, or an error that names the first that does not fit so many variables.</summary>
    internal static ValueList<LinearConstraint> For(int dimension, ValueList<LinearConstraint> constraints)
    {
        ArgumentNullException.ThrowIfNull(constraints);
        foreach (var (i, constraint) in constraints.Index())
        {
            Require.That(constraint is not null, $"Constraint {i} is null.");
            var count = constraint.Coefficients.Count;
            Require.That(
                count == dimension,
                $"The {constraint.Described(i)} has {count} coefficients, but the problem has {dimension} variables.");
        }

        return constraints;
    }

    /// <summary>How far a value of a·x lies outside the range.</summary>
    internal double Miss(double value) => Math.Abs(value - Math.Clamp(value, Lower, Upper));

    internal string Described(int place) => Name is null ? $"constraint {place} ({this})" : $"constraint {this}";

    private string InSymbols() => FormattableString.Invariant((Lower, Upper) switch
    {
        (double.NegativeInfinity, _) => (FormattableString)$"a·x ≤ {Upper}",
        (_, double.PositiveInfinity) => $"a·x ≥ {Lower}",
        _ when Lower == Upper => $"a·x = {Lower}",
        _ => $"{Lower} ≤ a·x ≤ {Upper}",
    });
}
