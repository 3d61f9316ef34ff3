namespace L0Notebooks;

/// <summary>Finds the constants that reach a formula's result through sums and constant factors alone.</summary>
internal static class AddedConstants
{
    /// <summary>The formula with those constants set to zero, and what they added.</summary>
    public static (Tape Varying, double Constant) Split(Tape tape)
    {
        var code = tape.Code.ToArray();

        // The factor by which each slot enters the result. NaN marks one that enters in any other way, and spreads.
        var factors = new double[tape.Dimension + code.Length];
        factors[tape.Result] = 1;
        var constant = 0.0;
        for (var i = code.Length - 1; i >= 0; i--)
        {
            var step = code[i];
            var factor = factors[tape.Dimension + i];
            if (step.Operation != Operation.Constant)
            {
                var (byA, byB) = LinearFactors(tape, step);
                factors[step.A] += factor * byA;
                factors[step.B] += factor * byB;
            }
            else if (double.IsFinite(factor))
            {
                constant += factor * step.Number;
                code[i] = step with { Number = 0 };
            }
        }

        return double.IsFinite(constant) ? (tape with { Code = new(code) }, constant) : (tape, 0);
    }

    private static (double ByA, double ByB) LinearFactors(Tape tape, Tape.Instruction step) => step.Operation switch
    {
        Operation.Add => (1, 1),
        Operation.Subtract => (1, -1),
        Operation.Negate => (-1, 0),
        Operation.Multiply => (ConstantIn(tape, step.B), ConstantIn(tape, step.A)),
        Operation.Divide => (1 / ConstantIn(tape, step.B), double.NaN),
        _ => (double.NaN, double.NaN),
    };

    private static double ConstantIn(Tape tape, int slot) =>
        slot >= tape.Dimension && tape.Code[slot - tape.Dimension] is { Operation: Operation.Constant } step
            ? step.Number
            : double.NaN;
}
