namespace L0Notebooks;

/// <summary>
/// A variable, a number or an expression in a formula given to <c>Objective.Of</c>. Arithmetic on terms records the
/// formula instead of computing it. Terms cannot be compared, so a formula cannot branch on its variables.
/// </summary>
public sealed class Term
{
    private Term(Operation operation, Term? left = null, Term? right = null, double number = 0)
    {
        Operation = operation;
        Left = left;
        Right = right;
        Number = number;
    }

    internal Operation Operation { get; }

    internal Term? Left { get; }

    internal Term? Right { get; }

    /// <summary>A constant's value, a power's exponent or a variable's index.</summary>
    internal double Number { get; }

    /// <summary>A constant.</summary>
    public static implicit operator Term(double constant) =>
        new(Operation.Constant, number: Require.Finite(constant, "A formula's constant"));

    /// <summary>The sum.</summary>
    public static Term operator +(Term a, Term b) => Apply(Operation.Add, a, b);

    /// <summary>The difference.</summary>
    public static Term operator -(Term a, Term b) => Apply(Operation.Subtract, a, b);

    /// <summary>The product.</summary>
    public static Term operator *(Term a, Term b) => Apply(Operation.Multiply, a, b);

    /// <summary>The quotient.</summary>
    public static Term operator /(Term a, Term b) => Apply(Operation.Divide, a, b);

    // F# does not convert an operand, so each operator also takes a number on either side.

    /// <summary>The sum.</summary>
    public static Term operator +(double a, Term b) => (Term)a + b;

    /// <summary>The sum.</summary>
    public static Term operator +(Term a, double b) => a + (Term)b;

    /// <summary>The difference.</summary>
    public static Term operator -(double a, Term b) => (Term)a - b;

    /// <summary>The difference.</summary>
    public static Term operator -(Term a, double b) => a - (Term)b;

    /// <summary>The product.</summary>
    public static Term operator *(double a, Term b) => (Term)a * b;

    /// <summary>The product.</summary>
    public static Term operator *(Term a, double b) => a * (Term)b;

    /// <summary>The quotient.</summary>
    public static Term operator /(double a, Term b) => (Term)a / b;

    /// <summary>The quotient.</summary>
    public static Term operator /(Term a, double b) => a / (Term)b;

    /// <summary>The opposite.</summary>
    public static Term operator -(Term a) => Apply(Operation.Negate, a);

    /// <summary>The sum of a term for each index from 0 to count − 1.</summary>
    public static Term Sum(int count, Func<int, Term> term) =>
        Enumerable.Range(0, Require.AtLeast(0, count)).Select(term).Sum();

    /// <summary>a².</summary>
    public static Term Square(Term a) => Apply(Operation.Square, a);

    /// <summary>a to a constant power.</summary>
    public static Term Pow(Term a, double exponent) => Require.Finite(exponent) switch
    {
        0 => 1,
        1 => a,
        2 => Square(a),
        _ => Apply(Operation.Pow, a, number: exponent),
    };

    /// <summary>The square root.</summary>
    public static Term Sqrt(Term a) => Apply(Operation.Sqrt, a);

    /// <summary>eᵃ.</summary>
    public static Term Exp(Term a) => Apply(Operation.Exp, a);

    /// <summary>The natural logarithm.</summary>
    public static Term Log(Term a) => Apply(Operation.Log, a);

    /// <summary>log(1 + eᵃ), the logistic loss, without overflow.</summary>
    public static Term Softplus(Term a) => Apply(Operation.Softplus, a);

    /// <summary>The sine.</summary>
    public static Term Sin(Term a) => Apply(Operation.Sin, a);

    /// <summary>The cosine.</summary>
    public static Term Cos(Term a) => Apply(Operation.Cos, a);

    /// <summary>The tangent.</summary>
    public static Term Tan(Term a) => Sin(a) / Cos(a);

    /// <summary>The arc tangent.</summary>
    public static Term Atan(Term a) => Apply(Operation.Atan, a);

    /// <summary>The hyperbolic sine.</summary>
    public static Term Sinh(Term a) => Apply(Operation.Sinh, a);

    /// <summary>The hyperbolic cosine.</summary>
    public static Term Cosh(Term a) => Apply(Operation.Cosh, a);

    /// <summary>The hyperbolic tangent.</summary>
    public static Term Tanh(Term a) => Apply(Operation.Tanh, a);

    /// <summary>|a|. It has a kink, so Algorithms 1 to 3 and the searches of a single objective refuse it.</summary>
    public static Term Abs(Term a) => Apply(Operation.Abs, a);

    /// <summary>The largest of some terms. It has kinks, as <see cref="Abs"/> has.</summary>
    public static Term Max(params IEnumerable<Term> terms)
    {
        ArgumentNullException.ThrowIfNull(terms);
        Term[] all = [.. terms];
        Require.That(all.Length > 0, $"Term.Max needs at least one term.");
        return Largest(all);

        // A balanced tree keeps the kinks from nesting deeply.
        static Term Largest(Term[] some) => some is [var only]
            ? only
            : Apply(Operation.Max, Largest(some[..(some.Length / 2)]), Largest(some[(some.Length / 2)..]));
    }

    internal static Term Variable(int index) => new(Operation.Variable, number: index);

    private static Term Apply(Operation operation, Term a, double number = 0) => Apply(operation, a, a, number);

    private static Term Apply(Operation operation, Term a, Term b, double number = 0)
    {
        ArgumentNullException.ThrowIfNull(a);
        ArgumentNullException.ThrowIfNull(b);
        return a.Operation == Operation.Constant && b.Operation == Operation.Constant
            ? operation.Value(a.Number, b.Number, number)
            : new Term(operation, a, b, number);
    }
}

/// <summary>Sums over many terms, for formulas in many variables.</summary>
public static class Terms
{
    /// <summary>The sum of the terms.</summary>
    public static Term Sum(this IEnumerable<Term> terms) =>
        terms.DefaultIfEmpty<Term>(0).Aggregate((sum, term) => sum + term);

    /// <summary>The sum of an expression in each of the terms.</summary>
    public static Term Sum(this IEnumerable<Term> terms, Func<Term, Term> expression) => terms.Select(expression).Sum();

    /// <summary>The linear combination of the terms.</summary>
    public static Term Dot(this IReadOnlyList<Term> terms, Vec coefficients)
    {
        ArgumentNullException.ThrowIfNull(terms);
        return Require.Count(terms.Count, coefficients).Zip(terms, (c, term) => c * term).Sum();
    }
}
