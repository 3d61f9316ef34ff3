using L0Notebooks.Plots;

namespace L0Notebooks.Tests.Plots;

internal sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() =>
        Skip = Chromium.Program is null ? "Chromium is not on the PATH or named by CHROMIUM." : null;
}
