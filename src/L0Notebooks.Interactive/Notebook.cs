using System.IO.Compression;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;
using L0Notebooks.Plots;
using Microsoft.DotNet.Interactive;

namespace L0Notebooks.Interactive;

/// <summary>Prepares a .NET Interactive kernel for the library.</summary>
public static class Notebook
{
    /// <summary>Registers the displays and sends plotly.js to the page. Loading the package calls it.</summary>
    public static void Setup()
    {
        AppDomain.CurrentDomain.AssemblyResolve -= ShareFSharpCore;
        AppDomain.CurrentDomain.AssemblyResolve += ShareFSharpCore;
        SetupWithPlotly();
    }

    // Plotly.NET asks for a later FSharp.Core than the kernel has loaded, but uses nothing that the kernel's lacks.
    private static Assembly? ShareFSharpCore(object? sender, ResolveEventArgs request)
    {
        if (!request.Name.StartsWith("FSharp.Core,", StringComparison.Ordinal))
        {
            return null;
        }

        var loaded = AppDomain.CurrentDomain.GetAssemblies();
        return loaded.FirstOrDefault(assembly => assembly.GetName().Name == "FSharp.Core");
    }

    // Compiling this loads Plotly.NET, which must wait for the handler.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void SetupWithPlotly()
    {
        Displays.Register();
        KernelInvocationContext.Current?.DisplayAs(PackedPlotly(), "text/html");
    }

    // Compression takes the script from 3.6 MB to 1.5 MB in each notebook that a user saves.
    private static string PackedPlotly()
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            zip.Write(Encoding.UTF8.GetBytes(ChartHtml.Source));
        }

        var base64 = Convert.ToBase64String(packed.ToArray());
        const string Unzipped = "new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))";
        return $$"""
            <script class="l0-plotly">(async () => {
              const bytes = Uint8Array.from(atob('{{base64}}'), c => c.charCodeAt(0));
              const script = document.createElement('script');
              script.text = await new Response({{Unzipped}}).text();
              document.head.append(script);
            })();</script>
            """;
    }
}
