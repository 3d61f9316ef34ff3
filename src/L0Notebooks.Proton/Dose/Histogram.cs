namespace L0Notebooks.Proton;

/// <summary>A cumulative dose-volume histogram with no bins: some doses, each with the volume that gets it.</summary>
internal sealed record Histogram
{
    private readonly Vec ascending, volumes;

    // The volume of each dose and of all that follow it.
    private readonly Vec fromHere;

    public Histogram(double[] doses, double[] volumes)
    {
        double[] sorted = [.. doses], own = [.. volumes];
        Array.Sort(sorted, own);
        var sums = new double[own.Length + 1];
        for (var i = own.Length - 1; i >= 0; i--)
        {
            sums[i] = sums[i + 1] + own[i];
        }

        ascending = Vec.Own(sorted);
        this.volumes = Vec.Own(own);
        fromHere = Vec.Own(sums);
    }

    public int Count => ascending.Count;

    public double Volume => fromHere[0];

    public double Mean => ascending.Dot(volumes) / Volume;

    public double Min => ascending[0];

    public double Max => ascending[^1];

    /// <summary>The dose that the hottest share gets: of n equal voxels the ⌈share·n⌉-th, as in matRad.</summary>
    public double D(double percent) => DoseTo(percent / 100 * Volume);

    /// <summary>The dose that the hottest so much volume gets, or the least if there is not that much.</summary>
    public double DoseTo(double volume) => ascending[Math.Max(0, Leading(i => fromHere[i] >= volume) - 1)];

    /// <summary>The volume that gets at least a dose.</summary>
    public double VolumeAt(double dose) => fromHere[Leading(i => ascending[i] < dose)];

    public double Eud(double exponent) => PowerMean.Of(ascending.Raw, volumes.Raw, exponent);

    /// <summary>The doses from the highest (side 1) or the lowest (−1), after those that fit in a volume.</summary>
    public IEnumerable<double> After(int side, double volume) => side > 0
        ? ascending.Take(Leading(i => fromHere[i] > volume)).Reverse()
        : ascending.Skip(Leading(i => Volume - fromHere[i + 1] <= volume));

    // How many places hold something that, once it fails, fails for all that follow.
    private int Leading(Func<int, bool> holds)
    {
        var (low, high) = (0, Count);
        while (low < high)
        {
            var middle = low + (high - low) / 2;
            (low, high) = holds(middle) ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
