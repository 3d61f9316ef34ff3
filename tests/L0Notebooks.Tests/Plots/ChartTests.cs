using System.Net;
using System.Text.Json.Nodes;
using L0Notebooks.Plots;
using Plotly.NET;
using Plotly.NET.CSharp;
using static L0Notebooks.Tests.Descent.Examples;

namespace L0Notebooks.Tests.Plots;

public class ChartTests
{
    private const string Hostile = "</script><b>$x$</b> &lt; <!--";
    private static readonly IEnumerable<Iterate> Run = ThreeMinimisers.Descend([-3, 2], 0.1, 1e-6);

    [Fact]
    public void The_path_shows_the_iterates_and_the_drop_on_the_axes()
    {
        var chart = Charts.Path(ThreeMinimisers, Run, steps: 5);
        Assert.Equal(Run.Take(6).Select(at => at.X[1]), Numbers(Trace(chart, "iterates")["y"]));
        var strip = Trace(chart, "on y = 0");
        Near([.. Numbers(strip["x"]).Select(x => x * x - 2 * x + 4)], Numbers(strip["z"]![0]), 1e-3);
        Assert.Equal([3], Numbers(Trace(chart, "at the origin")["z"]![0]));
    }

    [Fact]
    public void Convergence_shows_values_sizes_and_the_bound_of_an_endless_run()
    {
        var chart = Charts.Convergence(Run, 3, Run.DescentBounds(ThreeMinimisers.At([1, 0])));
        Assert.Equal(Run.Take(4).Select(at => at.Value), Numbers(Trace(chart, "value with the ℓ0 term")["y"]));
        Assert.Equal([2, 2, 1, 1], Numbers(Trace(chart, "support size")["y"]));
        Near([100, 2.12 * 2.12 / 0.2], Numbers(Trace(chart, "bound")["y"]));
    }

    [Fact]
    public void The_graph_of_the_norm_has_three_levels()
    {
        var chart = Charts.Graph(new L0Problem(Objective.Of((_, _) => 0)));
        Assert.Equal([2], Trace(chart, "off the axes")["z"]!.AsArray().SelectMany(Numbers).Distinct());
        Assert.Equal([1], Numbers(Trace(chart, "on x = 0")["z"]).Distinct());
        Assert.Equal([0], Numbers(Trace(chart, "at the origin")["z"]));
    }

    [Fact]
    public void The_graph_in_one_variable_marks_the_jump()
    {
        var chart = Charts.Graph(TwoParabolas, Maximum);
        Assert.Equal([5], Numbers(Trace(chart, "limit at 0")["y"]));
        Assert.Equal([4], Numbers(Trace(chart, "value at 0")["y"]));
    }

    [Fact]
    public void The_construction_draws_a_shifted_boundary_through_y()
    {
        var edge = Trace(Charts.Construction(Maximum, [3, 1]), "boundary of φ(y) k⁰ + A");
        Assert.All(Numbers(edge["x"]).Zip(Numbers(edge["y"]), Math.Max), level => Assert.Equal(3, level, 1e-12));
    }

    [Fact]
    public void Starts_on_an_axis_have_a_basin_of_their_own()
    {
        var chart = Charts.Basins(FourMinimisers, x: (-1, 1), y: (-1, 1));
        Assert.Equal([0], Numbers(Trace(chart, "to (0.5, 0), ‖x‖₀ = 1")["y"]).Distinct());
    }

    [Fact]
    public void The_supports_of_a_front_leave_unused_variables_blank()
    {
        var front = TwoBowls.Front(points: 3);
        var figure = Figure(Charts.Supports(front, ["x", Hostile]));
        var row = figure["data"]![0]!["z"]!.AsArray().Single()!.AsArray();
        Assert.Equal(front.Points.Select(point => point.Size == 0), row.Select(cell => cell is null));
        var label = (string)figure["layout"]!["yaxis"]!["ticktext"]![0]!;
        Assert.Equal((-1, Hostile), (label.IndexOfAny(['<', '>', '$']), WebUtility.HtmlDecode(label)));
    }

    [Fact]
    public void Names_and_titles_stay_text()
    {
        var chart = Charts.Front([(Hostile, TwoBowls.SweepWeights(2).ToFront())], [Hostile, "b"], Hostile);
        var figure = Figure(chart);
        var seriesName = figure["data"]![0]!["name"];
        var title = figure["layout"]!["title"]!["text"];
        var axisTitle = figure["layout"]!["xaxis"]!["title"]!["text"];
        Assert.All([seriesName, title, axisTitle], node =>
        {
            Assert.Equal(-1, ((string)node!).IndexOfAny(['<', '>', '$']));
            Assert.Equal(Hostile, WebUtility.HtmlDecode((string)node!));
        });

        var fragment = ChartHtml.Fragment(chart.WithTraceInfo(Name: Hostile));
        Assert.Equal(2, fragment.Markup.Split("</script>").Length - 1);

        var tables = Html.Table([Hostile], (Hostile, text => text)) + Html.Facts((Hostile, Hostile));
        Assert.DoesNotContain("<b>", tables.Markup, StringComparison.Ordinal);
    }

    [Fact]
    public void Restyling_an_axis_keeps_its_other_settings()
    {
        var chart = Charts.Convergence(Run).WithXAxisStyle<double, double, string>(TitleText: "step");
        var axis = Figure(chart)["layout"]!["xaxis"]!;
        Assert.Equal(("step", "y2"), ((string?)axis["title"]!["text"], (string?)axis["anchor"]));
    }

    [Fact]
    public void A_page_carries_plotly_once_and_loads_nothing()
    {
        var page = ChartHtml.Page(Hostile, Charts.Convergence(Run), Charts.Convergence(Run));
        Assert.Equal(1, page.Split("* plotly.js v").Length - 1);
        Assert.DoesNotContain("<script src", page, StringComparison.Ordinal);
        Assert.DoesNotContain(Hostile, page, StringComparison.Ordinal);
    }

    [Fact]
    public void What_cannot_be_drawn_is_refused()
    {
        Refused("2 variables", () => Charts.Path(new L0Problem(Objective.Of(x => x)), Run));
        Refused("not 3", () => Charts.Graph(new L0Problem(Objective.Of((x, _, _) => x))));
        Refused("finite and increasing", () => Charts.Graph(FourMinimisers, x: (1, 1)));
        Refused("no finite iterate", () => Charts.Convergence([]));
        Refused("1 names were given for 2", () => Charts.Front(TwoBowls.SweepWeights(1).ToFront(), ["only"]));
    }

    private static JsonNode Figure(GenericChart chart) => JsonNode.Parse(GenericChart.toJson(chart))!;

    private static JsonNode Trace(GenericChart chart, string name) =>
        Figure(chart)["data"]!.AsArray().Single(trace => (string?)trace!["name"] == name)!;

    private static Vec Numbers(JsonNode? array) => [.. array!.AsArray().Select(value => (double)value!)];
}
