namespace L0Notebooks.Proton;

/// <summary>A structure's voxels or sample points, as rows of the reached dose matrix.</summary>
/// <param name="Reached">The rows.</param>
/// <param name="Volumes">What each stands for, and then the same for those that no spot reaches.</param>
internal sealed record Rows(int[] Reached, double[] Volumes)
{
    public int Count => Volumes.Length;

    public int Unreached => Count - Reached.Length;

    public double Volume { get; } = Volumes.Sum();

    public double UnreachedVolume { get; } = Volumes.Skip(Reached.Length).Sum();

    /// <summary>The rows of some voxels, given as negative for each that no spot reaches.</summary>
    public static Rows Of(int[] rowOfEach, double[] volumes) => new(
        Array.FindAll(rowOfEach, row => row >= 0),
        [.. volumes.Where((_, i) => rowOfEach[i] >= 0), .. volumes.Where((_, i) => rowOfEach[i] < 0)]);

    /// <summary>The doses, those of the unreached voxels last.</summary>
    public double[] Doses(double[] z)
    {
        var doses = new double[Count];
        for (var i = 0; i < Reached.Length; i++)
        {
            doses[i] = z[Reached[i]];
        }

        return doses;
    }

    public Histogram Histogram(double[] z) => new(Doses(z), Volumes);

    public double Mean(double[] z)
    {
        var sum = 0.0;
        for (var i = 0; i < Reached.Length; i++)
        {
            sum += Volumes[i] * z[Reached[i]];
        }

        return sum / Volume;
    }

    /// <summary>Adds a function of a weighted sum of doses, given its two derivatives and the sum's gradient.</summary>
    public void AddCoupled(LossModel model, double slope, double curvature, Func<int, double> gradient)
    {
        var coupling = model.IsSecondOrder && curvature > 0 ? new double[model.Slope.Length] : null;
        for (var i = 0; i < Reached.Length; i++)
        {
            model.Slope[Reached[i]] += slope * gradient(i);
            if (coupling is not null)
            {
                coupling[Reached[i]] = Math.Sqrt(curvature) * gradient(i);
            }
        }

        if (coupling is not null)
        {
            model.Couplings.Add(coupling);
        }
    }
}
