namespace L0Notebooks.Proton;

/// <summary>The delivery of some spots on a machine: the order of their layers, and when each is given.</summary>
internal sealed class Timetable
{
    // A ramp is drawn with so many lines.
    private const int StepsOfARamp = 8;

    private readonly Machine machine;
    private readonly (Spot Spot, double Weight)[] used;

    public Timetable(Machine machine, (Spot Spot, double Weight)[] used)
    {
        (this.machine, this.used) = (machine, used);
        Spots = used.ToLookup(one => one.Spot.Layer);
        Layers = Machine.InOrder(Spots.Select(layer => layer.Key));
        Irradiations = Array.ConvertAll(Layers, layer => machine.Irradiation([.. Spots[layer]]));
        Transits = machine.Transits(Layers);
    }

    public Layer[] Layers { get; }

    public ILookup<Layer, (Spot Spot, double Weight)> Spots { get; }

    /// <summary>The seconds that each layer takes.</summary>
    public double[] Irradiations { get; }

    public Transit[] Transits { get; }

    public Trajectory Trajectory => field ??= new(machine.Gantry, Irradiations, Transits);

    public DeliveryTime Time()
    {
        var steps = Layers.Zip(Layers.Skip(1), (from, to) => Math.Sign(to.Energy - from.Energy)).ToArray();
        var ups = steps.Count(step => step > 0);
        var downs = steps.Count(step => step < 0);
        var travel = Spots.Sum(layer => machine.Travel(layer.Select(one => one.Spot)));
        return new(
            ups,
            downs,
            Switching: ups * machine.SwitchUpSeconds + downs * machine.SwitchDownSeconds,
            Scanning: used.Length * machine.SpotSeconds + travel,
            BeamOn: machine.BeamOn(used.Sum(one => one.Weight)))
        {
            Refilling = Spots.Sum(layer => machine.Refilling(layer.Sum(one => one.Weight))),
            Turning = Transits.Zip(Trajectory.Moves, (transit, seconds) => seconds - transit.Switch).Sum(),
        };
    }

    public ValueList<TimedLayer> Schedule()
    {
        var starts = Irradiations.Zip(Trajectory.Moves, (own, move) => own + move).Scan(0.0, (sum, own) => sum + own);
        return [.. Layers.Zip(starts.Prepend(0)).Select((own, k) => Timed(own.First, own.Second, k))];

        TimedLayer Timed(Layer layer, double start, int k) =>
            new(layer, start, Irradiations[k], ((int?)layer.Turning?.Direction ?? 1) * Trajectory.Speeds[k]);
    }

    /// <summary>The gantry's speed from each layer to the next, at points that straight lines may join.</summary>
    public IEnumerable<(double Seconds, double Speed)>[] Motion()
    {
        var schedule = Schedule();
        return [.. Transits.Select((transit, k) => Between(schedule[k], schedule[k + 1], transit))];
    }

    private IEnumerable<(double Seconds, double Speed)> Between(TimedLayer first, TimedLayer second, Transit transit)
    {
        var (from, to, begin) = (Math.Abs(first.Speed), Math.Abs(second.Speed), first.Start + first.Seconds);
        var degrees = Math.Abs(transit.Degrees) - (from * first.Seconds + to * second.Seconds) / 2;
        var (delay, held) = machine.Gantry.Profile(from, to, degrees, second.Start - begin);
        var last = second.Start - machine.Gantry.Ramp(to - held);
        return [(begin, first.Speed), .. Ramp(begin + delay, from, held), .. Ramp(last, held, to)];

        IEnumerable<(double, double)> Ramp(double start, double before, double after) =>
            from step in Enumerable.Range(0, StepsOfARamp + 1)
            let seconds = step * machine.Gantry.Ramp(after - before) / StepsOfARamp
            select (start + seconds, Math.Sign(transit.Degrees) * machine.Gantry.SpeedOnRamp(before, after, seconds));
    }
}
