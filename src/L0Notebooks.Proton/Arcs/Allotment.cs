using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>
/// Shares a delivery's seconds among its layers, as near to their wishes as a limit allows. Between close layers a
/// gantry can hardly change its speed, so each run of them gets one pace, and that pace caps each layer's time.
/// </summary>
internal sealed class Allotment
{
    // The price is sought between these, in seconds of shortfall for each second of delivery.
    private const double LeastPrice = 1e-5, GreatestPrice = 10;

    // Where there is time to spare, wishes are multiplied by up to this.
    private const double MostGrowth = 4;

    private const int Halvings = 10;

    // The share of a pace by which its cost is differenced.
    private const double PaceStep = 1e-4;

    private readonly Gantry gantry;
    private readonly Transit[] transits;
    private readonly double[] wishes;

    // In s/°. No layer is passed more quickly than if none took any time.
    private readonly double[] leastPaces;
    private readonly int[][] runs;

    public Allotment(Gantry gantry, Transit[] transits, double[] wishes)
    {
        (this.gantry, this.transits, this.wishes) = (gantry, transits, wishes);
        var unburdened = new Trajectory(gantry, new double[wishes.Length], transits, isDraft: true);
        leastPaces = Array.ConvertAll(unburdened.Speeds, speed => 1 / speed);
        var runOf = transits.Scan(0, (run, transit) => run + (IsClose(transit) ? 0 : 1)).Prepend(0).ToArray();
        var turning = Indices.Where(wishes.Length, k => double.IsFinite(leastPaces[k]));
        runs = [.. turning.GroupBy(k => runOf[k], (_, run) => run.ToArray())];
    }

    /// <summary>Each layer's most seconds.</summary>
    public double[] Within(double limit)
    {
        // Drafts are timed on the way, and then the limit is moved by what polishing saves.
        double[] first = [.. wishes.Zip(ByDrafts(limit), Math.Min)];
        return ByDrafts(limit + Seconds(first) - new Trajectory(gantry, first, transits).Seconds);
    }

    private double[] ByDrafts(double limit)
    {
        if (Seconds(wishes) <= limit)
        {
            var grown = Grown(Bisection.Greatest(1, MostGrowth, own => Seconds(Grown(own)) <= limit, Halvings));
            return [.. new Allotment(gantry, transits, grown).Caps(LeastPrice).Zip(grown, Math.Max)];
        }

        return Caps(Math.Exp(Bisection.Least(Math.Log(LeastPrice), Math.Log(GreatestPrice), IsKept, Halvings)));

        bool IsKept(double logarithm) => Seconds([.. wishes.Zip(Caps(Math.Exp(logarithm)), Math.Min)]) <= limit;
    }

    private double[] Grown(double by) => Array.ConvertAll(wishes, wish => by * wish);

    private double Seconds(double[] irradiations) =>
        new Trajectory(gantry, irradiations, transits, isDraft: true).Seconds;

    private bool IsClose(Transit transit) =>
        transit.IsWithinAnArc && Math.Max(transit.Switch, Math.Abs(transit.Degrees) / gantry.Speed) < gantry.FullRamp;

    // A layer that is given at rest pays for its own seconds.
    private double[] Caps(double price)
    {
        var caps = Array.ConvertAll(wishes, wish => Math.Max(0, wish - price));
        foreach (var run in runs)
        {
            var pace = Pace(run, price);
            foreach (var k in run)
            {
                caps[k] = Cap(k, pace);
            }
        }

        return caps;
    }

    private double Pace(int[] run, double price)
    {
        var slowest = run.Max(k => Math.Max(wishes[k] / gantry.Window, Math.Max(ToFill(k - 1), ToFill(k))));
        var quickest = run.Min(k => leastPaces[k]);
        return Bisection.Least(quickest, Math.Max(quickest, slowest), pace => Cost((1 + PaceStep) * pace) > Cost(pace));

        double ToFill(int k) =>
            (transits[k].Switch + Math.Max(wishes[k], wishes[k + 1])) / Math.Abs(transits[k].Degrees);

        double Cost(double pace) => run.Sum(k =>
        {
            var degrees = Math.Abs(transits[k - 1].Degrees + transits[k].Degrees) / 2;
            var shortfall = Math.Max(0, wishes[k] - Cap(k, pace));
            return price * degrees * Math.Max(pace, leastPaces[k]) + shortfall * shortfall / 2;
        });
    }

    // Half of a layer lies in each transit beside it, and it may use what its neighbour leaves of that transit.
    private double Cap(int k, double paceOfRun)
    {
        var pace = Math.Max(paceOfRun, leastPaces[k]);
        var inLegs = Math.Min(Room(transits[k - 1], wishes[k - 1]), Room(transits[k], wishes[k + 1]));
        return Math.Clamp(inLegs, 0, gantry.Window * pace);

        double Room(Transit transit, double neighbour)
        {
            var shared = Math.Abs(transit.Degrees) * pace - transit.Switch;
            return IsClose(transit) ? 2 * shared - Math.Min(neighbour, shared) : double.PositiveInfinity;
        }
    }
}
