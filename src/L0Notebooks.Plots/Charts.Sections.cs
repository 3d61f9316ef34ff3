using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    /// <summary>
    /// Cuts through the graph of f + λ‖x‖₀ in two variables: along each axis, and parallel to it through the best
    /// local minimiser off the axes. They show each jump to scale. Ranges default to (−2, 2).
    /// </summary>
    public static GenericChart Sections(
        L0Problem problem,
        (double From, double To)? x = null,
        (double From, double To)? y = null,
        string title = "Sections of f + λ‖x‖₀") =>
        Sections(Landscape.Of(problem), Window.Asked(x, y, GraphReach), title);

    /// <summary>The same cuts through the graph of φ(f₁, …, fₘ) + λ‖x‖₀.</summary>
    public static GenericChart Sections(
        MultiobjectiveProblem problem,
        Gerstewitz phi,
        (double From, double To)? x = null,
        (double From, double To)? y = null,
        string title = "Sections of φ + λ‖x‖₀") =>
        Sections(Landscape.Of(problem, phi), Window.Asked(x, y, GraphReach), title);

    private static GenericChart Sections(Landscape landscape, Window window, string title)
    {
        RequirePlanar(landscape, "Sections");
        var minimisers = landscape.Minimisers(window);
        var through = Array.Find(minimisers, x => L0.Norm(x) == 2) ?? [OffZero(window.X), OffZero(window.Y)];
        var layout = new
        {
            xaxis = Figure.Axis("x", new { domain = (double[])[0, 0.47] }),
            xaxis2 = Figure.Axis("y", new { domain = (double[])[0.53, 1], anchor = "y2" }),
            yaxis = Figure.Axis(landscape.Quantity),
            yaxis2 = Figure.Axis("", new { anchor = "x2", matches = "y" }),
        };
        return Figure.Of(title, layout, [.. Panel(along: 0), .. Panel(along: 1)]);

        IEnumerable<Trace> Panel(int along)
        {
            var held = 1 - along;
            double[] levels = [through[held], 0];

            // The two may coincide, so the second is thin and dashed over the first.
            Section[] sections =
            [
                Cut(along, levels[0], along == 0 ? Palette.Sky : Palette.Orange) with { Width = 4 },
                Cut(along, levels[1], along == 0 ? Palette.Vermilion : Palette.Blue) with { Dash = "dash" },
            ];
            var marked = minimisers.Where(x => levels.Any(level => Landscape.Coincide(x[held], level, window[held])));
            var marks = Marks.Minimisers(marked.Select(x => Vec.Of(x[along], landscape.Value(x))));
            Trace[] traces = [.. Section.Traces(sections, window[along]), marks];

            // The markers of both panels share the second's entries in the key.
            var keyed = along == 0 ? sections.Length : traces.Length;
            return traces.Select((trace, i) => (i < keyed ? trace : trace.Unkeyed()).InPanel(along + 1));
        }

        Section Cut(int along, double level, string colour) => new(
            FormattableString.Invariant($"on {(along == 0 ? 'y' : 'x')} = {level:G4}"),
            t => landscape.Value(along == 0 ? [t, level] : [level, t]),
            colour);

        static double OffZero((double From, double To) range) =>
            range.HoldsZero() ? Math.MaxMagnitude(range.From, range.To) / 2 : (range.From + range.To) / 2;
    }
}
