namespace L0Notebooks;

/// <summary>A geometric schedule of temperatures.</summary>
/// <param name="Hottest">The temperature before the first pass.</param>
/// <param name="ShareLeft">The share of it that is left at the last.</param>
/// <param name="PassesEach">The passes of exchanges in a stage.</param>
/// <param name="Stages">The stages, each of which may have a model of its own.</param>
internal sealed record Cooling(double Hottest, double ShareLeft, int PassesEach, int Stages)
{
    /// <summary>A single stage, whose first pass has a given temperature.</summary>
    public static Cooling From(double first, double shareLeft, int passes) =>
        new(first / Math.Pow(shareLeft, 1.0 / passes), shareLeft, passes, Stages: 1);

    /// <summary>The temperature of each pass in a stage.</summary>
    public IEnumerable<double> Temperatures(int stage) => Enumerable
        .Range(stage * PassesEach + 1, stage < Stages ? PassesEach : 0)
        .Select(pass => Hottest * Math.Pow(ShareLeft, (double)pass / (Stages * PassesEach)));
}
