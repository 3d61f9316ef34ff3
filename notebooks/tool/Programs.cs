using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace L0Notebooks.NotebookTool;

/// <summary>
/// Runs other programs in the notebooks' folder, with this tool's kernels visible to Jupyter and nothing installed.
/// </summary>
internal static class Programs
{
    public static string Notebooks { get; } = Above(new(AppContext.BaseDirectory));

    /// <summary>The program's output. Its errors are shown only if it fails.</summary>
    public static string Run(string program, params string[] arguments)
    {
        using var process = Start(new(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
        });
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        Finish(process, () => output.Result + errors.Result);
        return output.Result;
    }

    /// <summary>Whether the program exists and ends well.</summary>
    public static bool Succeeds(string program, params string[] arguments)
    {
        try
        {
            Run(program, arguments);
            return true;
        }
        catch (InvalidOperationException)
        {
            return false;
        }
    }

    /// <summary>Hands the terminal, and with it Ctrl+C, to the program.</summary>
    public static void Attach(string program, params string[] arguments)
    {
        Console.CancelKeyPress += (_, key) => key.Cancel = true;
        using var process = Start(new(program, arguments));
        Finish(process, () => "");
    }

    private static Process Start(ProcessStartInfo start)
    {
        start.WorkingDirectory = Notebooks;
        string?[] searched = [AppContext.BaseDirectory, Environment.GetEnvironmentVariable("JUPYTER_PATH")];
        start.Environment["JUPYTER_PATH"] = string.Join(Path.PathSeparator, searched.OfType<string>());

        // A build node that stayed on would hold the pipes open.
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception missing)
        {
            throw new InvalidOperationException(
                $"'{start.FileName}' could not be started. docs/notebooks.md lists what to install.", missing);
        }
    }

    private static void Finish(Process process, Func<string> said)
    {
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            var arguments = string.Join(' ', process.StartInfo.ArgumentList);
            throw new InvalidOperationException($"{said()}'{process.StartInfo.FileName} {arguments}' failed.");
        }
    }

    private static string Above(DirectoryInfo folder) =>
        folder.Name == "notebooks" ? folder.FullName : Above(folder.Parent!);
}
