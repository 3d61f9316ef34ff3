using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace L0Notebooks.Plots;

/// <summary>The user's own Chromium, Chrome or Edge, run without a window on a page in a temporary folder.</summary>
internal static class Chromium
{
    private const string Advice = "Install Chromium, Chrome or Edge, or name its program in the variable CHROMIUM.";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    // Chromium comes last, since on Ubuntu it is a snap, which cannot see the temporary folder.
    private static readonly string[] Names =
        ["google-chrome", "google-chrome-stable", "microsoft-edge", "chromium", "chromium-browser"];

    private static readonly string[] Installed =
    [
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        "/Applications/Chromium.app/Contents/MacOS/Chromium",
        "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
        @"C:\Program Files\Google\Chrome\Application\chrome.exe",
        @"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
    ];

    /// <summary>The program that CHROMIUM names, or else one on the PATH or in its usual place.</summary>
    public static string? Program
    {
        get
        {
            var folders = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [];
            var onPath = Names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name)));
            return Environment.GetEnvironmentVariable("CHROMIUM") is { Length: > 0 } named
                ? named
                : onPath.Concat(Installed).FirstOrDefault(File.Exists);
        }
    }

    /// <summary>What keeps it off the network and lets it draw in 3D with no graphics card.</summary>
    public static string[] Flags =>
    [
        "--use-angle=swiftshader",
        "--enable-unsafe-swiftshader",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",

        // Chromium will not start as root with its sandbox on.
        .. Environment.IsPrivilegedProcess && OperatingSystem.IsLinux() ? ["--no-sandbox"] : Array.Empty<string>(),
    ];

    /// <summary>A page once its scripts have run.</summary>
    public static string Rendered(string page) => InAFolder(folder => Open(page, folder, "--dump-dom"));

    /// <summary>A page printed as a PDF.</summary>
    public static byte[] Printed(string page) => InAFolder(folder =>
    {
        var pdf = Path.Combine(folder, "page.pdf");
        Open(page, folder, "--no-pdf-header-footer", $"--print-to-pdf={pdf}");
        return File.ReadAllBytes(pdf);
    });

    private static T InAFolder<T>(Func<string, T> work)
    {
        var folder = Directory.CreateTempSubdirectory("l0-chart");
        try
        {
            return work(folder.FullName);
        }
        finally
        {
            Remove(folder);
        }
    }

    private static void Remove(DirectoryInfo folder)
    {
        try
        {
            folder.Delete(recursive: true);
        }
        catch (IOException)
        {
            // A helper process of the browser may still be writing. That is no reason to lose the image.
        }
    }

    private static string Open(string page, string folder, params string[] task)
    {
        var program = Program ?? throw new InvalidOperationException($"Drawing a chart needs a browser. {Advice}");
        var file = Path.Combine(folder, "page.html");
        File.WriteAllText(file, page);
        string[] alone = ["--headless", $"--user-data-dir={Path.Combine(folder, "profile")}"];
        return Run(program, [.. alone, .. Flags, "--virtual-time-budget=600000", .. task, new Uri(file).AbsoluteUri]);
    }

    private static string Run(string program, string[] arguments)
    {
        using var browser = Start(new(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
        });
        var output = browser.StandardOutput.ReadToEndAsync();
        var errors = browser.StandardError.ReadToEndAsync();
        if (!browser.WaitForExit(Patience))
        {
            browser.Kill(entireProcessTree: true);
            throw new InvalidOperationException($"{program} had not finished after {Patience.TotalMinutes} minutes.");
        }

        return browser.ExitCode == 0
            ? output.Result
            : throw new InvalidOperationException($"{program} failed with code {browser.ExitCode}. {errors.Result}");
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception missing)
        {
            throw new InvalidOperationException($"'{start.FileName}' could not be started. {Advice}", missing);
        }
    }
}
