using Plotly.NET;

namespace L0Notebooks.Plots;

/// <summary>A named function of one variable that jumps down at 0.</summary>
internal sealed record Section(string Name, Func<double, double> Value, string Colour)
{
    private const int Points = 400;

    public double Width { get; init; } = 2;

    public string Dash { get; init; } = "solid";

    /// <summary>A line for each, and after them the holes at 0 and the values there, if the range has it.</summary>
    public static Trace[] Traces(Section[] sections, (double From, double To) range)
    {
        var xs = Sampling.Grid(range, Points);
        var jumping = Array.FindAll(sections, section => range.HoldsZero() && double.IsFinite(section.Value(0)));
        var size = Array.ConvertAll(jumping, section => 4 + 1.5 * section.Width);
        var color = Array.ConvertAll(jumping, section => section.Colour);
        var marker = new { size, color, opacity = 1, line = new { width = 0 } };
        var values = jumping.Select(section => Vec.Of(0, section.Value(0)));
        return
        [
            .. sections.Select(section => section.Line(xs)),
            Marks.Holes(jumping.Select(section => Vec.Of(0, section.Value(double.Epsilon)))),
            Figure.Through("the value at 0", values, Palette.Ink, "markers", new { marker }),
        ];
    }

    private Trace Line(double[] xs) =>
        Figure.Series(Name, xs, xs.Select(Value), Colour, more: new { line = new { width = Width, dash = Dash } });
}
