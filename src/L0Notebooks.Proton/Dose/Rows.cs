namespace L0Notebooks.Proton;

/// <summary>A structure's voxels as rows of the reached dose matrix, with the number that no spot reaches.</summary>
internal sealed record Rows(int[] Reached, int Unreached)
{
    public int Count => Reached.Length + Unreached;

    /// <summary>The doses, those of the unreached voxels last.</summary>
    public double[] Doses(double[] z, double scale)
    {
        var doses = new double[Count];
        for (var i = 0; i < Reached.Length; i++)
        {
            doses[i] = scale * z[Reached[i]];
        }

        return doses;
    }

    public double Mean(double[] z)
    {
        var sum = 0.0;
        foreach (var row in Reached)
        {
            sum += z[row];
        }

        return sum / Count;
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
