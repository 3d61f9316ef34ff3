using static L0Notebooks.Operations;

namespace L0Notebooks;

/// <summary>The gradient of a formula on the side of its kinks that a direction leads to.</summary>
internal static class OneSidedGradient
{
    /// <summary>That gradient. A kink counts if moving each variable by the reach could meet it.</summary>
    public static Vec Of(Tape tape, Vec x, Vec direction, double reach)
    {
        var code = tape.Code.Raw;
        var values = tape.Values(x);
        var slopes = new (double ByA, double ByB)[code.Length];

        // How fast each slot changes along the direction, and how far it can change within the reach.
        double[] rates = [.. direction.Span, .. new double[code.Length]];
        double[] play = [.. Vec.Filled(x.Count, reach).Span, .. new double[code.Length]];
        for (var i = 0; i < code.Length; i++)
        {
            var (operation, a, b, number) = code[i];
            var slot = tape.Dimension + i;
            var isAtKink = operation switch
            {
                Operation.Abs => Math.Abs(values[a]) <= play[a],
                Operation.Max => Math.Abs(values[a] - values[b]) <= play[a] + play[b],
                _ => false,
            };
            var sides = isAtKink ? rates : values;
            var (byA, byB) = operation.Partials(sides[a], sides[b], number, values[slot]);
            slopes[i] = (byA, byB);
            rates[slot] = Chain(byA, rates[a]) + Chain(byB, rates[b]);
            play[slot] = isAtKink
                ? Math.Max(play[a], play[b])
                : Chain(Math.Abs(byA), play[a]) + Chain(Math.Abs(byB), play[b]);
        }

        return Vec.Of(tape.Adjoints(slopes).AsSpan(0, tape.Dimension));
    }
}
