using Plotly.NET;

namespace L0Notebooks.Plots;

/// <summary>The plotly.js that Plotly.NET bundles.</summary>
internal static class PlotlyScript
{
    private static readonly Lazy<string> Bundled = new(Read);

    /// <summary>Its source, wrapped so that a module loader on the page cannot claim it.</summary>
    public static string Source => Bundled.Value;

    private static string Read()
    {
        var assembly = typeof(GenericChart).Assembly;
        var resource = assembly.GetManifestResourceNames()
            .Single(name => name.EndsWith(".min.js", StringComparison.Ordinal));
        using var reader = new StreamReader(assembly.GetManifestResourceStream(resource)!);
        return $"(function (define, module, exports) {{\n{reader.ReadToEnd()}\n}})();\n"
            + "document.dispatchEvent(new Event('l0-plotly'));";
    }
}
