using System.Globalization;

namespace L0Notebooks;

/// <summary>Writes a recorded formula for people to read.</summary>
internal static class FormulaText
{
    private const int MostCharacters = 200;

    private enum Binding { Sum, Product, Power, Atom }

    public static string Of(Tape tape)
    {
        string Name(int i) => tape.Dimension <= 3 ? "xyz"[i..(i + 1)] : $"x[{i}]";
        var text = tape.Fold(i => new Piece(Name(i), Binding.Atom), Write).Text;
        return text.Length <= MostCharacters ? text : $"A formula in {tape.Dimension} variables";
    }

    private static Piece Write(Tape.Instruction step, Piece a, Piece b) => step.Operation switch
    {
        Operation.Constant => new(Number(step.Number), step.Number < 0 ? Binding.Sum : Binding.Atom),
        _ when a.Text.Length > MostCharacters => a,
        _ when b.Text.Length > MostCharacters => b,
        Operation.Add => new($"{a.Text} + {b.At(Binding.Product)}", Binding.Sum),
        Operation.Subtract => new($"{a.Text} − {b.At(Binding.Product)}", Binding.Sum),
        Operation.Negate => new($"−{a.At(Binding.Product)}", Binding.Sum),
        Operation.Multiply => new($"{a.At(Binding.Product)}·{b.At(Binding.Product)}", Binding.Product),
        Operation.Divide => new($"{a.At(Binding.Product)}/{b.At(Binding.Power)}", Binding.Product),
        Operation.Square => new($"{a.At(Binding.Atom)}²", Binding.Power),
        Operation.Pow => new($"{a.At(Binding.Atom)}^{Number(step.Number)}", Binding.Power),
        Operation.Abs => new($"|{a.Text}|", Binding.Atom),
        Operation.Max => new($"max({a.Text}, {b.Text})", Binding.Atom),
        _ => new($"{step.Operation.ToString().ToLowerInvariant()}({a.Text})", Binding.Atom),
    };

    private static string Number(double value) => value.ToString("G6", CultureInfo.InvariantCulture);

    private readonly record struct Piece(string Text, Binding Binding)
    {
        public string At(Binding needed) => Binding >= needed ? Text : $"({Text})";
    }
}
