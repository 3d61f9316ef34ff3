// Grant, Boyd and Ye: the composition rules of disciplined convex programming.
namespace L0Notebooks;

/// <summary>What follows about a term from its operations alone. An affine one is both convex and concave.</summary>
internal readonly record struct Shape(bool IsConvex, bool IsConcave, bool IsNonNegative, bool IsNonPositive)
{
    public double? Constant { get; private init; }

    private static Shape Affine => new(true, true, false, false);

    private Shape Negated => new(IsConcave, IsConvex, IsNonPositive, IsNonNegative);

    // An even function that rises from 0 is convex in this term.
    private bool HasConvexSize => IsConvex ? IsConcave || IsNonNegative : IsConcave && IsNonPositive;

    /// <summary>The shape of each slot of a tape.</summary>
    public static List<Shape> Of(Tape tape) => tape.Slots(_ => Affine, Apply);

    private static Shape Apply(Tape.Instruction step, Shape a, Shape b) => step.Operation switch
    {
        Operation.Constant => new(true, true, step.Number >= 0, step.Number <= 0) { Constant = step.Number },
        Operation.Add => Sum(a, b),
        Operation.Subtract => Sum(a, b.Negated),
        Operation.Negate => a.Negated,
        Operation.Multiply when a.Constant is { } factor => b.Times(factor),
        Operation.Multiply or Operation.Divide when b.Constant is { } factor => a.Times(factor),
        _ when step.IsEven || step.Operation == Operation.Abs => NonNegative(a.HasConvexSize),
        Operation.Pow when step.Number > 1 => Power(a, isOdd: double.IsInteger(step.Number)),
        Operation.Exp or Operation.Softplus => NonNegative(a.IsConvex),
        Operation.Max => new(a.IsConvex && b.IsConvex, false, a.IsNonNegative || b.IsNonNegative, false),
        Operation.Sqrt => new(false, a.IsConcave, true, false),
        Operation.Log => new(false, a.IsConcave, false, false),
        _ => default,
    };

    private static Shape NonNegative(bool isConvex) => new(isConvex, false, true, false);

    // A fractional power is defined only where its base is not negative.
    private static Shape Power(Shape a, bool isOdd) => isOdd && !a.IsNonNegative
        ? default
        : NonNegative(a.IsConvex && a.HasConvexSize);

    private static Shape Sum(Shape a, Shape b) => new(
        a.IsConvex && b.IsConvex,
        a.IsConcave && b.IsConcave,
        a.IsNonNegative && b.IsNonNegative,
        a.IsNonPositive && b.IsNonPositive);

    private Shape Times(double factor) => factor < 0 ? Negated : this;
}
