using System.Diagnostics;
using L0Notebooks.Tests;

namespace L0Notebooks.Interactive.Tests;

/// <summary>A dotnet command that a test starts, and that ends with it.</summary>
internal sealed class Launched : IDisposable
{
    private readonly Process process;
    private readonly Task<string> output, errors;

    public Launched(string[] arguments, string? folder = null, params (string Name, string Value)[] variables)
    {
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", arguments)
        {
            WorkingDirectory = folder ?? Shared.Checkout,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in variables)
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        output = process.StandardOutput.ReadToEndAsync();
        errors = process.StandardError.ReadToEndAsync();
    }

    public bool HasExited => process.HasExited;

    /// <summary>Its exit code, and all that it wrote.</summary>
    public async Task<(int Code, string Text)> Finished()
    {
        await process.WaitForExitAsync();
        return (process.ExitCode, await output + await errors);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }
}
