using System.Text.RegularExpressions;
using L0Notebooks.Plots;

namespace L0Notebooks.NotebookTool;

/// <summary>
/// Draws Plotly figures as PNG images in headless Chromium, which is on the PATH or named by CHROMIUM.
/// </summary>
internal static partial class Images
{
    private static readonly string[] Flags =
    [
        "--headless",
        "--use-angle=swiftshader",
        "--enable-unsafe-swiftshader",
        "--virtual-time-budget=600000",
        "--dump-dom",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",

        // Chromium will not start as root with its sandbox on.
        .. Environment.IsPrivilegedProcess && OperatingSystem.IsLinux() ? ["--no-sandbox"] : Array.Empty<string>(),
    ];

    /// <summary>The image of each figure's JSON, in base 64.</summary>
    public static string[] Of(string[] figures)
    {
        var folder = Directory.CreateTempSubdirectory("l0-images");
        try
        {
            var page = Path.Combine(folder.FullName, "page.html");
            File.WriteAllText(page, DrawingPage(figures));
            var chromium = Environment.GetEnvironmentVariable("CHROMIUM") ?? "chromium";
            var profile = Path.Combine(folder.FullName, "profile");
            var drawn = Programs.Run(chromium, [.. Flags, $"--user-data-dir={profile}", new Uri(page).AbsoluteUri]);
            string[] images = [.. Image().Matches(drawn).Select(image => image.Groups[1].Value)];
            if (images.Length != figures.Length)
            {
                throw new InvalidOperationException($"Chromium drew {images.Length} of {figures.Length} charts.");
            }

            return images;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>A page that replaces itself with an image of each figure.</summary>
    private static string DrawingPage(string[] figures) => $$"""
        <!DOCTYPE html><meta charset="utf-8">{{ChartHtml.Library}}<body><script>(async () => {
          const images = [];
          for (const figure of [{{string.Join(',', figures)}}]) {
            const width = figure.layout.width ?? 760;
            const height = figure.layout.height ?? 460;
            images.push(await Plotly.toImage(figure, { format: 'png', width, height }));
          }
          document.documentElement.innerHTML = images.map(image => `<img src="${image}">`).join('');
        })();</script>
        """;

    [GeneratedRegex("<img src=\"data:image/png;base64,([^\"]+)\">")]
    private static partial Regex Image();
}
