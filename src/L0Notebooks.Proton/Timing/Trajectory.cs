using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>What lies between two layers.</summary>
/// <param name="Degrees">The angle from the one to the other, which is negative counterclockwise.</param>
/// <param name="Switch">The seconds that the change of energy takes.</param>
/// <param name="IsWithinAnArc">Whether the gantry may keep turning at both ends.</param>
internal readonly record struct Transit(double Degrees, double Switch, bool IsWithinAnArc);

/// <summary>The quickest way for a gantry through a sequence of layers. All delivery is timed by it.</summary>
internal sealed class Trajectory
{
    // Each pass tries so many speeds on either side of a layer's own. Their spacing starts at a share of the greatest
    // speed, and halves when a pass saves less than a share of the time.
    private const int SpeedsEachSide = 2, Spacings = 8, MostPasses = 60;
    private const double FirstSpacing = 0.04, WorthAnotherPass = 1e-4;

    // Enough to find a speed within a ten-thousandth of the greatest.
    private const int Halvings = 14;

    private readonly Gantry gantry;
    private readonly double[] irradiations, tops;
    private readonly Transit[] transits;

    /// <summary>
    /// The layers take so many seconds each, and have one transit fewer between them. A draft takes far less work, and
    /// may be a little slower.
    /// </summary>
    public Trajectory(Gantry gantry, double[] irradiations, Transit[] transits, bool isDraft = false)
    {
        (this.gantry, this.irradiations, this.transits) = (gantry, irradiations, transits);
        tops = [.. irradiations.Select((seconds, k) => MayTurnAt(k) ? gantry.SpeedFor(seconds) : 0)];
        var draft = Reachable(Sustainable());
        var isEnough = tops.All(top => top == 0) || (isDraft && MovesAt(draft).All(double.IsFinite));
        Speeds = isEnough ? draft : Polished(draft);
        Moves = MovesAt(Speeds);
    }

    /// <summary>The speed during each layer, in °/s.</summary>
    public double[] Speeds { get; }

    /// <summary>The seconds that each transit takes.</summary>
    public double[] Moves { get; }

    public double Seconds => irradiations.Sum() + Moves.Sum();

    private bool MayTurnAt(int k) =>
        k > 0 && k < transits.Length && transits[k - 1].IsWithinAnArc && transits[k].IsWithinAnArc;

    // A layer is centred on its angle, so half of each neighbour's turn comes off a transit.
    private double Move(int k, double from, double to)
    {
        var degrees = Math.Abs(transits[k].Degrees) - (from * irradiations[k] + to * irradiations[k + 1]) / 2;
        return gantry.Move(from, to, degrees, transits[k].Switch);
    }

    private double[] MovesAt(double[] speeds) => [.. transits.Select((_, k) => Move(k, speeds[k], speeds[k + 1]))];

    private bool CanMove(int k, double from, double to) => double.IsFinite(Move(k, from, to));

    // Each layer's greatest speed that leaves time for the switches beside it.
    private double[] Sustainable()
    {
        double[] speeds = [.. tops];
        foreach (var k in Indices.All(transits.Length).Where(k => tops[k] > 0 && tops[k + 1] > 0))
        {
            var most = Bisection.Greatest(0, Math.Max(tops[k], tops[k + 1]), own => CanMove(k, own, own), Halvings);
            (speeds[k], speeds[k + 1]) = (Math.Min(speeds[k], most), Math.Min(speeds[k + 1], most));
        }

        return speeds;
    }

    // The greatest speeds under some limits that the gantry can reach from rest, and stop from.
    private double[] Reachable(double[] limits)
    {
        double[] speeds = [.. limits];
        foreach (var k in Indices.All(transits.Length).Where(k => speeds[k + 1] > speeds[k]))
        {
            speeds[k + 1] = Bisection.Greatest(speeds[k], speeds[k + 1], own => CanMove(k, speeds[k], own), Halvings);
        }

        foreach (var k in Enumerable.Range(0, transits.Length).Reverse().Where(k => speeds[k] > speeds[k + 1]))
        {
            speeds[k] = Bisection.Greatest(speeds[k + 1], speeds[k], own => CanMove(k, own, speeds[k + 1]), Halvings);
        }

        return speeds;
    }

    // It can pay to be slower at one end of a transit and faster at the other, which those two steps never try.
    private double[] Polished(double[] start)
    {
        var (speeds, seconds, halved) = (start, MovesAt(start).Sum(), 0);
        for (var pass = 0; pass < MostPasses && halved < Spacings; pass++)
        {
            var (better, less) = BestAmong(Near(speeds, Math.ScaleB(FirstSpacing * tops.Max(), -halved)));
            halved += less > (1 - WorthAnotherPass) * seconds ? 1 : 0;
            (speeds, seconds) = (better, less);
        }

        return speeds;
    }

    // Rest is always among the choices, so that some way through them exists.
    private double[][] Near(double[] speeds, double spacing)
    {
        var steps = Enumerable.Range(-SpeedsEachSide, 2 * SpeedsEachSide + 1);
        return [.. speeds.Zip(tops, Choices)];

        double[] Choices(double own, double top) =>
            [.. steps.Select(step => Math.Clamp(own + step * spacing, 0, top)).Append(0).Distinct()];
    }

    // A shortest path through each layer's choices of speed.
    private (double[] Speeds, double Seconds) BestAmong(double[][] choices)
    {
        var (least, before) = (new double[1], new int[transits.Length][]);
        for (var k = 0; k < transits.Length; k++)
        {
            var ways = Array.ConvertAll(choices[k + 1], to => choices[k]
                .Select((from, i) => (Seconds: least[i] + Move(k, from, to), From: i))
                .Min());
            (least, before[k]) = (Array.ConvertAll(ways, way => way.Seconds), Array.ConvertAll(ways, way => way.From));
        }

        var (speeds, chosen) = (new double[choices.Length], 0);
        for (var k = transits.Length - 1; k >= 0; k--)
        {
            chosen = before[k][chosen];
            speeds[k] = choices[k][chosen];
        }

        return (speeds, least[0]);
    }
}
