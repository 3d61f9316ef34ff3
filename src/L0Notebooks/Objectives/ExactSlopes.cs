using L0Notebooks.Numerics;

namespace L0Notebooks;

/// <summary>A quadratic formula's derivatives with no rounding.</summary>
internal static class ExactSlopes
{
    /// <summary>
    /// For each variable, twice its partial derivative at as many arbitrary points as there are variables. Only a
    /// direction in which the formula never changes is level at all of them.
    /// </summary>
    public static IEnumerable<Residue[]> Of(Tape tape, int[] variables)
    {
        var random = new Random(0);
        var points = Array.ConvertAll(variables, _ => Arbitrary());
        var one = Residue.Of(1);
        return variables.Select(j => Array.ConvertAll(points, x => Value(x, j, x[j] + one) - Value(x, j, x[j] - one)));

        Residue[] Arbitrary() => [.. Enumerable.Range(0, tape.Dimension).Select(_ => Residue.Of(random.NextInt64()))];

        Residue Value(Residue[] x, int moved, Residue to) => tape.Fold(j => j == moved ? to : x[j], Apply);
    }

    private static Residue Apply(Tape.Instruction step, Residue a, Residue b) => step.Operation switch
    {
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply or Operation.Square => a * b,
        Operation.Divide => a / b,
        Operation.Negate => default(Residue) - a,
        Operation.Constant => Residue.Of(step.Number),
        _ => throw new InvalidOperationException($"{step.Operation} has no place in a quadratic."),
    };
}
