namespace L0Notebooks.Proton;

/// <summary>
/// Finds where a condition stops holding, and stays on the side where it does. A root finder promises no side.
/// </summary>
internal static class Bisection
{
    private const int UsualHalvings = 30;

    /// <summary>The greatest value at which it holds, given that it does at the low end.</summary>
    public static double Greatest(double low, double high, Func<double, bool> holds, int halvings = UsualHalvings) =>
        Edge(low, high, holds, halvings);

    /// <summary>The least value at which it holds, given that it does at the high end.</summary>
    public static double Least(double low, double high, Func<double, bool> holds, int halvings = UsualHalvings) =>
        Edge(high, low, holds, halvings);

    private static double Edge(double inside, double outside, Func<double, bool> holds, int halvings)
    {
        if (holds(outside))
        {
            return outside;
        }

        for (var i = 0; i < halvings; i++)
        {
            var middle = (inside + outside) / 2;
            (inside, outside) = holds(middle) ? (middle, outside) : (inside, middle);
        }

        return inside;
    }
}
