namespace L0Notebooks.Interactive.Tests;

/// <summary>Jupyter's event resets itself and is known by its handle's number, and so is the one here.</summary>
public sealed class InterruptEventTests : IDisposable
{
    // Only so that a press that is missed fails instead of hanging.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly AutoResetEvent button = new(initialState: false);
    private readonly SemaphoreSlim presses = new(0);

    public void Dispose()
    {
        button.Dispose();
        presses.Dispose();
    }

    [Fact]
    public void Each_press_in_a_cell_is_heard_and_none_from_before_it()
    {
        using var inherited = InterruptEvent.Open($"{button.SafeWaitHandle.DangerousGetHandle()}");
        button.Set();
        using var cell = new InterruptEvent(inherited, () => presses.Release());
        Assert.False(button.WaitOne(TimeSpan.Zero));
        foreach (var _ in Enumerable.Range(0, 2))
        {
            button.Set();
            Assert.True(presses.Wait(Patience));
        }

        Assert.Equal(0, presses.CurrentCount);
    }

    [Fact]
    public void A_cell_that_is_over_leaves_the_press_to_the_next()
    {
        var isHeardLate = false;
        new InterruptEvent(button, () => isHeardLate = true).Dispose();
        using var next = new InterruptEvent(button, () => presses.Release());
        button.Set();
        Assert.True(presses.Wait(Patience));
        Assert.False(isHeardLate);
    }

    [Fact]
    public void A_handle_that_is_always_set_is_no_button()
    {
        using var other = new ManualResetEvent(initialState: true);
        Assert.Null(InterruptEvent.Open($"{other.SafeWaitHandle.DangerousGetHandle()}"));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("")]
    [InlineData("0")]
    [InlineData("-1")]
    [InlineData("None")]
    public void A_variable_that_names_no_handle_gives_no_event(string? text) => Assert.Null(InterruptEvent.Open(text));
}
