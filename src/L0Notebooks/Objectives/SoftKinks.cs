namespace L0Notebooks;

/// <summary>How one maximum of two terms is softened.</summary>
/// <param name="Odds">The logarithm of the first term's multiplier over the second's.</param>
/// <param name="Width">The difference between the terms over which the kink is spread. At 0 it stays sharp.</param>
internal readonly record struct SoftKink(double Odds, double Width);

/// <summary>A smooth stand-in for an objective with kinks, and the odds that each kink takes at a point.</summary>
internal sealed record SoftObjective(Objective Smooth, Func<Vec, double[]> OddsAt);

/// <summary>
/// Rewrites each max(a, b) of a formula as τ·log(ω·exp(a/τ) + (1 − ω)·exp(b/τ)), and |a| as that of a and −a. This
/// is never above the maximum, and with the right ω it has the same minimiser.
/// </summary>
internal sealed class SoftKinks
{
    private readonly int dimension;
    private readonly List<Tape.Instruction> code = [];
    private readonly List<int> odds = [];

    private SoftKinks(int dimension) => this.dimension = dimension;

    /// <summary>The softened tape, and the slots that hold each kink's odds.</summary>
    public static (Tape Tape, int[] Odds) Rewrite(Tape tape, List<Shape> shapes, ReadOnlySpan<SoftKink> kinks)
    {
        var writer = new SoftKinks(tape.Dimension);
        var slots = Enumerable.Range(0, tape.Dimension).ToList();
        foreach (var step in tape.Code)
        {
            var moved = step with { A = slots[step.A], B = slots[step.B] };
            slots.Add(step.Operation switch
            {
                Operation.Max or Operation.Abs when kinks[writer.odds.Count].Width == 0 => writer.Keep(moved),
                Operation.Max => writer.Soften(moved.A, moved.B, kinks[writer.odds.Count]),
                Operation.Abs => writer.Soften(moved.A, writer.Negate(moved.A), kinks[writer.odds.Count]),
                _ when step.IsPower && shapes[step.A].IsNonNegative => writer.OfPositivePart(moved),
                _ => writer.Write(moved),
            });
        }

        return (new(tape.Dimension, new([.. writer.code]), slots[tape.Result]), [.. writer.odds]);
    }

    // b + τ·(softplus((a − b)/τ + θ) − softplus(θ)), with θ the odds.
    private int Soften(int a, int b, SoftKink kink)
    {
        var width = Constant(kink.Width);
        var difference = Write(Operation.Divide, Write(Operation.Subtract, a, b), width);
        var shifted = Write(Operation.Add, difference, Constant(kink.Odds));
        odds.Add(shifted);
        var atTheKink = Constant(Operation.Softplus.Value(kink.Odds, 0, 0));
        var rise = Write(Operation.Subtract, Write(Operation.Softplus, shifted, shifted), atTheKink);
        return Write(Operation.Add, b, Write(Operation.Multiply, rise, width));
    }

    private int Keep(Tape.Instruction kink)
    {
        odds.Add(Constant(0));
        return Write(kink);
    }

    // Softening can take a term below zero, where its power would rise again or be undefined.
    private int OfPositivePart(Tape.Instruction power)
    {
        var positive = Write(Operation.Max, power.A, Constant(0));
        return Write(power with { A = positive, B = positive });
    }

    private int Negate(int a) => Write(Operation.Negate, a, a);

    private int Constant(double value) => Write(new(Operation.Constant, 0, 0, value));

    private int Write(Operation operation, int a, int b) => Write(new(operation, a, b, 0));

    private int Write(Tape.Instruction step)
    {
        code.Add(step);
        return dimension + code.Count - 1;
    }
}
