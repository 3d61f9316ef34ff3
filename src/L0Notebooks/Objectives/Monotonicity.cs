namespace L0Notebooks;

/// <summary>Finds the kinks that a formula rises with, so that softening them can only lower it.</summary>
internal static class Monotonicity
{
    [Flags]
    private enum Effect { None = 0, Raises = 1, Lowers = 2, Either = Raises | Lowers }

    /// <summary>For each kink in order, whether that follows from the operations between it and the result.</summary>
    public static bool[] RisingKinks(Tape tape, List<Shape> shapes)
    {
        var effects = new Effect[tape.Dimension + tape.Code.Count];
        effects[tape.Result] = Effect.Raises;
        foreach (var (i, step) in tape.Code.Index().Reverse())
        {
            var (ofA, ofB) = OfOperands(step, shapes[step.A], shapes[step.B]);
            effects[step.A] |= Through(effects[tape.Dimension + i], ofA);
            effects[step.B] |= Through(effects[tape.Dimension + i], ofB);
        }

        var kinks = tape.Code.Index().Where(step => step.Item.Operation is Operation.Abs or Operation.Max);
        return [.. kinks.Select(kink => !effects[tape.Dimension + kink.Index].HasFlag(Effect.Lowers))];
    }

    // A power of a term that is not negative is softened as one of its positive part, which always rises.
    private static (Effect OfA, Effect OfB) OfOperands(Tape.Instruction step, Shape a, Shape b) => step.Operation switch
    {
        Operation.Constant => (Effect.None, Effect.None),
        _ when step.IsPower && a.IsNonNegative => (Effect.Raises, Effect.Raises),
        Operation.Add or Operation.Max => (Effect.Raises, Effect.Raises),
        Operation.Subtract => (Effect.Raises, Effect.Lowers),
        Operation.Negate => (Effect.Lowers, Effect.Lowers),
        Operation.Multiply => (OfFactor(b), OfFactor(a)),
        Operation.Divide => (OfFactor(b), Effect.Either),
        Operation.Exp or Operation.Softplus or Operation.Sinh => (Effect.Raises, Effect.Raises),
        _ => (Effect.Either, Effect.Either),
    };

    private static Effect OfFactor(Shape factor) => factor.Constant switch
    {
        null => Effect.Either,
        < 0 => Effect.Lowers,
        _ => Effect.Raises,
    };

    private static Effect Through(Effect outer, Effect inner) => (outer, inner) switch
    {
        (Effect.None, _) or (_, Effect.None) => Effect.None,
        (Effect.Either, _) or (_, Effect.Either) => Effect.Either,
        _ => outer == inner ? Effect.Raises : Effect.Lowers,
    };
}
