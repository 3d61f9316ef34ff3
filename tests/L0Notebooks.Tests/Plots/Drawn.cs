using System.Text.Json.Nodes;
using Plotly.NET;

namespace L0Notebooks.Tests.Plots;

/// <summary>What a chart holds, read back from Plotly.NET's own JSON.</summary>
internal static class Drawn
{
    public static JsonNode Figure(GenericChart chart) => JsonNode.Parse(GenericChart.toJson(chart))!;

    public static JsonNode[] Traces(GenericChart chart, string name) =>
        [.. Figure(chart)["data"]!.AsArray().OfType<JsonNode>().Where(trace => (string?)trace["name"] == name)];

    public static JsonNode Trace(GenericChart chart, string name) => Traces(chart, name).Single();

    /// <summary>An array of numbers, with NaN for each gap.</summary>
    public static Vec Numbers(JsonNode? array) => [.. array!.AsArray().Select(value => (double?)value ?? double.NaN)];

    /// <summary>The points of a series, without its gaps.</summary>
    public static Vec[] Points(JsonNode trace) =>
        [.. Numbers(trace["x"]).Zip(Numbers(trace["y"]), (x, y) => Vec.Of(x, y)).Where(point => point.IsFinite)];
}
