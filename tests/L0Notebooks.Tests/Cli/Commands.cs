using L0Notebooks.Cli;

namespace L0Notebooks.Tests.Cli;

/// <summary>Runs <c>l0</c> within the test's process.</summary>
internal static class Commands
{
    /// <summary>The output of a command that must exit with 0.</summary>
    public static string Succeeds(params string[] arguments)
    {
        var run = Run(arguments);
        Assert.True(run.Code == 0, run.Error);
        return run.Output;
    }

    public static (int Code, string Output, string Error) Run(params string[] arguments)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        var code = App.Run(arguments, new(output, error, IsTerminal: false, default));
        return (code, output.ToString(), error.ToString());
    }
}
