// Forward-mode differentiation of the reverse pass.
using static L0Notebooks.Operations;

namespace L0Notebooks;

/// <summary>A formula's exact Hessian at one point, a column at a time.</summary>
internal sealed class SecondDerivatives
{
    private readonly Tape tape;
    private readonly (double ByA, double ByB)[] slopes;

    // Each instruction's second partials, times the derivative of the result by that instruction.
    private readonly (double AA, double AB, double BB)[] bends;

    // Room for one column's two passes.
    private readonly double[] tangents, changes;

    public SecondDerivatives(Tape tape, Vec x)
    {
        this.tape = tape;
        var code = tape.Code.Raw;
        var values = tape.Values(x);
        tangents = new double[values.Length];
        changes = new double[values.Length];
        slopes = new (double, double)[code.Length];
        for (var i = 0; i < code.Length; i++)
        {
            var (operation, a, b, number) = code[i];
            slopes[i] = operation.Partials(values[a], values[b], number, values[tape.Dimension + i]);
        }

        var adjoints = tape.Adjoints(slopes);
        bends = new (double, double, double)[code.Length];
        for (var i = 0; i < code.Length; i++)
        {
            var (operation, a, b, number) = code[i];
            var adjoint = adjoints[tape.Dimension + i];
            var (aa, ab, bb) = operation.SecondPartials(values[a], values[b], number, values[tape.Dimension + i]);
            bends[i] = (Chain(adjoint, aa), Chain(adjoint, ab), Chain(adjoint, bb));
        }
    }

    public double[] Column(int variable)
    {
        var code = tape.Code.Raw;
        Array.Clear(tangents);
        Array.Clear(changes);
        tangents[variable] = 1;
        for (var i = 0; i < code.Length; i++)
        {
            var (byA, byB) = slopes[i];
            tangents[tape.Dimension + i] = Chain(byA, tangents[code[i].A]) + Chain(byB, tangents[code[i].B]);
        }

        for (var i = code.Length - 1; i >= 0; i--)
        {
            var (operation, a, b, _) = code[i];
            if (operation == Operation.Constant)
            {
                continue;
            }

            var (aa, ab, bb) = bends[i];
            var change = changes[tape.Dimension + i];
            changes[a] += Chain(change, slopes[i].ByA) + Chain(aa, tangents[a]) + Chain(ab, tangents[b]);
            changes[b] += Chain(change, slopes[i].ByB) + Chain(ab, tangents[a]) + Chain(bb, tangents[b]);
        }

        return changes[..tape.Dimension];
    }
}
