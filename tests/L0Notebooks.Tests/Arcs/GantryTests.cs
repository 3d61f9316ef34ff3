using FsCheck.Xunit;
using L0Notebooks.Files;
using L0Notebooks.Proton;
using L0Notebooks.Tests.Proton;

namespace L0Notebooks.Tests.Arcs;

/// <summary>The timing of a sequence, against closed forms, a grid of speeds and its own motion.</summary>
public class GantryTests
{
    // A weight of 1 takes a second, and a spot itself none.
    private static readonly Machine Machine = new() { SpotSeconds = 0, CurrentNanoamps = 1.602176634e-4 };

    private static readonly Turning Clockwise = new(1, ArcDirection.Clockwise);

    // From rest to rest. The greatest speed is reached, then only the greatest acceleration, and then neither.
    public static TheoryData<double, double> Moves => new()
    {
        { 130, 130 / 5.0 + 5 / 0.5 + 1 },
        { 2 * (2 / 0.5 + 1), 2 * (2 / 0.5 + 1) },
        { 0.25, Math.Cbrt(32 * 0.25 / 0.5) },
    };

    [Theory]
    [MemberData(nameof(Moves))]
    public void Travel_between_fixed_beams_counts_if_the_machine_says_so(double degrees, double seconds)
    {
        Spot[] spots = [new(1, 10, 100, 0, 0), new(2, 10 + degrees, 90, 0, 0)];
        Near.Equal(3 + seconds, PlanOf(spots, [1, 2], Machine with { CountsGantryTravel = true }).Time!.Seconds, 1e-7);
        Near.Equal(3.6, PlanOf(spots, [1, 2], Machine).Time!.Seconds);
    }

    [Fact]
    public void The_energy_switches_during_the_shorter_way_round()
    {
        var counting = Machine with { CountsGantryTravel = true };
        var far = PlanOf([new(1, 50, 90, 0, 0), new(2, 310, 100, 0, 0)], [1, 1], counting);
        var near = PlanOf([new(1, 50, 90, 0, 0), new(2, 51, 100, 0, 0)], [1, 1], counting);
        Near.Equal([100 / 5.0 + 11 - 6, 0], [far.Time!.Turning, near.Time!.Turning], 1e-7);
    }

    // It crosses each layer's window as fast as it may, and the rest of the way at its greatest speed.
    [Fact]
    public void A_gantry_with_no_inertia_is_held_only_by_its_speed_its_window_and_the_switches()
    {
        var nimble = Machine with { Gantry = new() { Acceleration = 1e9, Jerk = 1e18 } };
        var plan = PlanOf(Arc([0, 10, 20, 24, 40], [100, 90, 80, 120, 120]), [1, 0.5, 0.1, 2, 1], nimble);
        Near.Equal(4.6 + (10 - 0.5) / 5 + (10 - 0.5 - 0.25) / 5 + 6 + (16 - 0.5) / 5, plan.Time!.Seconds, 1e-5);
        Near.Equal([0, 2, 5, 0.5, 0], plan.Schedule().Select(layer => layer.Speed), 1e-3);
    }

    // A separate program, which tries 700 speeds for each layer, gives 21.571 s.
    [Fact]
    public void An_arc_takes_the_time_that_a_peer_finds_whichever_way_it_turns()
    {
        double[] angles = [350, 352.5, 355, 357.5, 7.5, 10, 15, 17.5];
        Vec seconds = [0.2, 0.3, 0.1, 0.5, 0.2, 0.25, 0.2, 0.3];
        var spots = Arc(angles, [100, 95, 90, 90, 120, 110, 100, 90]);
        var mirrored = Array.ConvertAll(spots, spot =>
            spot with { GantryAngle = 360 - spot.GantryAngle, Turning = new(1, ArcDirection.Counterclockwise) });
        var (one, other) = (PlanOf(spots, seconds, Machine), PlanOf(mirrored, seconds, Machine));
        Near.Equal(21.571, one.Time!.Seconds, 0.003);
        Near.Equal(one.Time.Seconds, other.Time!.Seconds);
        Near.Equal(one.Schedule().Select(layer => -layer.Speed), other.Schedule().Select(layer => layer.Speed));
    }

    [Fact]
    public void The_gantry_rests_between_two_arcs_and_where_a_control_point_has_two_energies()
    {
        var spots = Arc([0, 5, 10, 15, 20, 25, 30], [100, 98, 96, 94, 92, 90, 88]);
        var second = Clockwise with { Arc = 2 };
        Spot[] twoArcs = [.. spots[..3], .. spots[3..].Select(spot => spot with { Turning = second })];
        Spot[] crowded = [.. spots[..3], spots[2] with { Energy = 95 }, .. spots[4..]];
        Assert.All(new[] { twoArcs, crowded }, own => Assert.Equal(
            [false, true, false, false, true, true, false],
            PlanOf(own, Vec.Filled(7, 0.2), Machine).Schedule().Select(layer => layer.Speed > 0)));
        Assert.Contains(
            "The gantry has to stop at 1 control points of a dynamic arc, which have several energies.",
            PlanOf(crowded, Vec.Filled(7, 0.2), Machine).Warnings);
    }

    [Property(MaxTest = 25, Replay = "(1,3)")]
    public void The_motion_keeps_every_limit_and_arrives_at_each_control_point(int seed)
    {
        var timetable = Random(seed, layers: 20).Timetable();
        var (schedule, gantry) = (timetable.Schedule(), GantryOf(seed));
        Assert.All(schedule, layer => Assert.InRange(layer.Speed * layer.Seconds, 0, gantry.Window + 1e-9));
        foreach (var (k, motion) in timetable.Motion().Index())
        {
            var (first, second, points) = (schedule[k], schedule[k + 1], motion.ToArray());
            var lines = points.Zip(points.Skip(1), (a, b) => (Seconds: b.Seconds - a.Seconds, a, b)).ToArray();
            var way = lines.Sum(line => line.Seconds * (line.a.Speed + line.b.Speed) / 2);
            var sweeps = (first.Speed * first.Seconds + second.Speed * second.Seconds) / 2;
            Near.Equal(timetable.Transits[k].Degrees, way + sweeps, 1e-3);
            Assert.True(second.Start - first.Start - first.Seconds >= timetable.Transits[k].Switch - 1e-9);
            Assert.All(points, at => Assert.InRange(at.Speed, 0, gantry.Speed + 1e-9));
            Assert.All(lines, line => Assert.True(
                Math.Abs(line.b.Speed - line.a.Speed) <= gantry.Acceleration * line.Seconds + 1e-3));
        }
    }

    [Property(MaxTest = 12, Replay = "(1,3)")]
    public void No_speeds_on_a_fine_grid_are_notably_quicker(int seed)
    {
        const int Speeds = 100;
        var (timetable, gantry) = (Random(seed, layers: 7).Timetable(), GantryOf(seed));
        var seconds = timetable.Irradiations;
        (double Speed, double Least)[] reached = [(0, 0)];
        foreach (var (k, transit) in timetable.Transits.Index())
        {
            var top = k + 2 == seconds.Length ? 0 : gantry.SpeedFor(seconds[k + 1]);
            var next = Enumerable.Range(0, Speeds + 1).Select(step => top * step / Speeds).Distinct();
            reached = [.. next.Select(to => (to, reached.Min(from => from.Least + Move(from.Speed, to))))];

            double Move(double from, double to) =>
                gantry.Move(from, to, transit.Degrees - (from * seconds[k] + to * seconds[k + 1]) / 2, transit.Switch);
        }

        Assert.InRange(timetable.Time().Seconds / (reached[0].Least + seconds.Sum()), 0.95, 1.005);
    }

    [Fact]
    public void A_limit_on_seconds_counts_the_travel_between_fixed_beams()
    {
        var asked = new PlanSettings { Minimise = Minimise.Objective, MaxSeconds = 30, Effort = 0 };
        var counted = Cases.Small.Plan(asked with { Machine = new() { CountsGantryTravel = true } }).Plan;
        Assert.InRange(counted.Time!.Seconds, 0, 30);
        Assert.Single(counted.Layers!.DistinctBy(layer => layer.Beam));
        Assert.NotEqual(1, Cases.Small.Plan(asked).Plan.Layers!.DistinctBy(layer => layer.Beam).Count());
    }

    [Fact]
    public void A_machine_file_has_the_gantrys_limits()
    {
        using var scratch = new TempFolder();
        Assert.Equal(
            new() { CountsGantryTravel = true, Gantry = new() { Speed = 6, Window = 2 } },
            Load("""{ "countsGantryTravel": true, "gantry": { "speed": 6, "window": 2 } }"""));
        Fails.With<InputException>("gantry's jerk", () => Load("""{ "gantry": { "jerk": 0 } }"""));
        Fails.With<InputException>("sped", () => Load("""{ "gantry": { "sped": 1 } }"""));

        Machine Load(string text) => CaseFile.LoadMachine(scratch.Write("machine.json", text));
    }

    private static Spot[] Arc(IEnumerable<double> angles, IEnumerable<double> energies) =>
    [
        .. angles.Zip(energies).Select((at, k) => new Spot(k + 1, at.First, at.Second, 0, 0) { Turning = Clockwise }),
    ];

    private static Plan PlanOf(Spot[] spots, Vec weights, Machine machine) =>
        new(Cases.Identity(spots.Length) with { Spots = [.. spots] }, weights, machine);

    private static Gantry GantryOf(int seed) =>
        seed % 2 == 0 ? new() : new() { Speed = 6, Acceleration = 0.8, Jerk = 4, Window = 1.5 };

    private static Plan Random(int seed, int layers)
    {
        var random = new Random(seed);
        var angles = random.GetItems([2, 2, 2, 4, 14], layers).Scan(0.0, (angle, step) => angle + step);
        var energies = random.GetItems([-3.0, -3, -3, -3, 0, 12], layers).Scan(150.0, (energy, step) => energy + step);
        Vec seconds = [.. Enumerable.Range(0, layers).Select(_ => 0.02 + Math.Pow(random.NextDouble(), 3))];
        return PlanOf(Arc(angles, energies), seconds, Machine with { Gantry = GantryOf(seed) });
    }
}
