namespace L0Notebooks.Tests;

/// <summary>Assertions to a tolerance relative to the larger of the values and a scale.</summary>
internal static class Near
{
    public static void Equal(double expected, double actual, double tolerance = 1e-9, double scale = 0)
    {
        var allowed = tolerance * Math.Max(scale, Math.Abs(expected));
        Assert.True(Math.Abs(expected - actual) <= allowed, $"Expected {expected:R}, but got {actual:R}.");
    }

    public static void Equal(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-9)
    {
        double[] wanted = [.. expected];
        double[] got = [.. actual];
        Assert.Equal(wanted.Length, got.Length);
        var scale = wanted.Select(Math.Abs).DefaultIfEmpty().Max();
        Assert.All(wanted.Zip(got), pair => Equal(pair.First, pair.Second, tolerance, scale));
    }

    public static void NeverRises(IEnumerable<double> values)
    {
        double[] all = [.. values];
        foreach (var (earlier, later) in all.Zip(all.Skip(1)))
        {
            Assert.True(later <= earlier, $"{later:R} follows {earlier:R}.");
        }
    }
}
