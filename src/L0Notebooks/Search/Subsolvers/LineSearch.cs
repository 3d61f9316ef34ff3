namespace L0Notebooks;

/// <summary>Checks a model's step against the true objective.</summary>
internal static class LineSearch
{
    // The whole step is taken if it gains this share of what the model promised.
    private const double Sufficient = 0.5;

    // Steps shrink gently while they are long or gaining, and fast otherwise.
    private const double Gentle = 0.75, Fast = 0.3, LongStep = 0.1, ShortestStep = 1e-14;

    /// <summary>The best point found from one point to another, or the first itself if nothing is lower.</summary>
    public static Point Between(SearchProblem problem, Point from, Point to, double promised, Scratch scratch)
    {
        var noise = problem.Noise(from);
        if (from.Value - to.Value >= Sufficient * promised - noise)
        {
            return to.Value <= from.Value + noise ? to : from;
        }

        var along = problem.Oracle.Along(from.X, to.X, scratch);
        var best = to.Value < from.Value ? (Step: 1.0, to.Value) : (Step: 0.0, from.Value);
        var step = Gentle;
        while (step > ShortestStep)
        {
            var value = along(step);
            if (value < best.Value)
            {
                best = (step, value);
            }
            else if (best.Step > 0)
            {
                break;
            }

            step *= best.Step > 0 || step > LongStep ? Gentle : Fast;
        }

        return best.Step switch
        {
            0 => from,
            1 => to,
            _ => problem.At(problem.Region.Clamp(Oracle.Between(from.X, to.X, best.Step)), scratch),
        };
    }
}
