namespace L0Notebooks.Tests;

/// <summary>Assertions on how a call fails.</summary>
internal static class Fails
{
    /// <summary>The call throws exactly this type, with a message that names the cause.</summary>
    public static void With<TException>(string cause, Func<object?> call)
        where TException : Exception => Assert.Contains(cause, Assert.Throws<TException>(call).Message);
}
