namespace L0Notebooks.Tests.Descent;

/// <summary>The paper's examples.</summary>
internal static class Examples
{
    public static L0Problem ThreeMinimisers { get; } =
        new(Objective.Of((x, y) => x * x + 2 * y * y - 2 * x - 2 * x * y + 3));

    public static L0Problem FourMinimisers { get; } =
        new(Objective.Of((x, y) => Term.Square(x - 0.5) + Term.Square(y + 1) / 4));

    public static MultiobjectiveProblem TwoBowls { get; } =
        new([Objective.Of((x, y) => Term.Square(x - 1) + y * y), Objective.Of((x, y) => x * x + Term.Square(y - 2))]);

    public static MultiobjectiveProblem TwoParabolas { get; } =
        new([Objective.Of(x => Term.Square(x - 2)), Objective.Of(x => Term.Square(x + 1) + 1)]);

    public static Gerstewitz Mean { get; } = Gerstewitz.HalfSpace([1, 1]);

    public static Gerstewitz Maximum { get; } = Gerstewitz.Orthant([0, 0]);

    public static void Near(Vec expected, Vec actual, double tolerance = 1e-7)
    {
        var distance = (expected - actual).Norm;
        Assert.True(distance <= tolerance, $"{actual} is {distance} from {expected}.");
    }

    public static void Refused(string cause, Func<object?> call) =>
        Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(call).Message, StringComparison.Ordinal);
}
