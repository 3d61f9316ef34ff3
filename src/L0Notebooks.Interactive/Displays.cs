using L0Notebooks.Plots;
using Plotly.NET;

namespace L0Notebooks.Interactive;

/// <summary>How the library's types look in a notebook.</summary>
internal static class Displays
{
    public static void Register()
    {
        Show.Value<GenericChart>(Drawn);
        Show.Value<Html>(html => html);
        Show.Value<Vec>(VecDisplays.Whole);
        Show.Value<GradientCheck>(Html.Text);
        Show.Value<LinearMap>(Html.Text);
        Show.Value<Support>(Html.Text);
        Show.Value<Gerstewitz>(phi => Html.Facts(
            ("function", phi),
            ("Lipschitz modulus", phi.Lipschitz),
            ("monotone", phi.IsMonotone),
            ("its minimisers are", phi.Guarantee)));
        Show.Value<Subdifferential>(set => Html.Facts(
            ("∂‖·‖₀", set),
            ("zero on coordinates", set.Support.Indices),
            ("dimension", set.Support.Dimension - set.Support.Count)));
        RegisterProblems();
        RunDisplays.Register();
        PlanDisplays.Register();
        FitDisplays.Register();
        FrontDisplays.Register();
    }

    public static Html Drawn(GenericChart chart) =>
        ChartHtml.Fragment(chart, "This chart needs the output of the notebook's set-up cell. Run that cell.");

    /// <summary>A fact for each warning.</summary>
    public static (string, object?)[] Warnings(IEnumerable<string> warnings) =>
        [.. warnings.Select(warning => ("warning", warning))];

    private static void RegisterProblems()
    {
        Show.Value<Objective>(f => Html.Facts(("f", f), ("variables", f.Dimension), ("L", Known(f.Lipschitz))));
        Show.Value<L0Problem>(problem => Html.Facts(
            ("minimise", "f + λ‖x‖₀"),
            ("f", problem.F),
            ("λ", problem.Lambda),
            ("variables", problem.F.Dimension),
            ("L", Known(problem.F.Lipschitz))));
        Show.Value<SparseProblem>(problem => Html.Facts(
            ("f", problem.F),
            ("variables", problem.F.Dimension),
            ("lower bounds", problem.Bounds.Lower),
            ("upper bounds", problem.Bounds.Upper),
            ("constraints", problem.Constraints),
            ("always in", problem.AlwaysIn),
            ("groups", problem.Groups)));
        Show.Value<MultiobjectiveProblem>(problem => Html.Facts(
        [
            ("minimise", "each f + λ‖x‖₀"),
            .. problem.Objectives.Select((f, i) => ($"f{i + 1}", (object?)f)),
            ("λ", problem.Lambda),
            ("variables", problem.Dimension),
            ("L", Known(problem.Lipschitz)),
            .. problem.Constraints.Select(constraint => ("subject to", (object?)constraint)),
        ]));

        static object Known(double? lipschitz) => lipschitz ?? (object)"not known";
    }
}
