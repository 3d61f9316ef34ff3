using L0Notebooks.Files;
using L0Notebooks.Plots;
using L0Notebooks.Proton;
using L0Notebooks.Tests.Patients;
using L0Notebooks.Tests.Plots;
using static L0Notebooks.Tests.Cli.Commands;

namespace L0Notebooks.Tests.Arcs;

/// <summary>Dynamic arcs in protocols, results and charts.</summary>
public sealed class ArcCommandTests : IDisposable
{
    private const string Dynamic =
        """ "from": 30, "to": 330, "step": 6, "direction": "counterclockwise", "dynamic": true """;

    private readonly TempFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_command_writes_an_arc_that_evaluates_to_its_figures()
    {
        string[] asked = ["--free-spots", "--minimise", "objective", "--max-seconds", "25", "--effort", "0"];
        Assert.Contains("as delivered", Succeeds(["plan", .. Source(Dynamic), .. asked, "--out", scratch["plan"]]));
        Succeeds(["evaluate", .. Evaluated(Dynamic), "--out", scratch["again"]]);
        var (planned, again) = (Summary("plan"), Summary("again"));
        Near.Equal(planned["objective"].GetDouble(), again["objective"].GetDouble(), 1e-6);
        Near.Equal(planned["deliverySeconds"].GetDouble(), again["deliverySeconds"].GetDouble(), 1e-6);
        Near.Equal(Delivered(planned), Delivered(again), 1e-6);
        Assert.Equal(planned["layers"].GetInt32() + 1, File.ReadAllLines(scratch["plan/schedule.csv"]).Length);
        Assert.Contains("The dose as it is delivered", File.ReadAllText(scratch["plan/report.html"]));

        var resting = Run(["evaluate", .. Evaluated(Dynamic.Replace("true", "false")), "--out", scratch["again"]]);
        Assert.Contains("timed as fixed beams", resting.Error);
        Assert.False(File.Exists(scratch["again/schedule.csv"]));

        static double Delivered(SummaryFile summary) => summary["asDelivered"].GetProperty("objective").GetDouble();
    }

    [Fact]
    public void Comparisons_and_cohorts_take_the_methods_for_arcs()
    {
        string[] asked = [.. Source(Dynamic), "--minimise", "objective", "--max-seconds", "15", "--effort", "0"];
        var table = Succeeds(["compare", .. asked]);
        Assert.All(["search", "falling-sectors", "sparc", "cover"], method => Assert.Contains(method, table));
        Succeeds(["cohort", .. asked, "--free-spots", "--arc-method", "search,sparc", "--out", scratch["all"]]);
        Assert.Equal(2, Directory.GetFiles(scratch["all"], "schedule.csv", SearchOption.AllDirectories).Length);
    }

    [Theory]
    [InlineData(""" "from": 20, "to": -10, "step": 15, "dynamic": true """, new double[] { 20, 5, 350 })]
    [InlineData(""" "from": 0, "to": 360, "step": 120, "dynamic": true """, new double[] { 0, 120, 240 })]
    [InlineData(""" "from": 20, "to": -10, "step": 15, "dynamic": false """, new double[] { 5, 20, -10 })]
    public void A_protocols_arc_is_delivered_in_its_own_order_only_if_it_is_dynamic(string arc, double[] angles)
    {
        var own = Read(arc);
        var plan = new Plan(own, Vec.Filled(own.Spots!.Count, 1));
        Assert.Equal(angles, plan.Layers!.Select(layer => layer.GantryAngle).Distinct());
    }

    [Theory]
    [InlineData(""" "from": 9, "to": 9, "step": 5, "dynamic": true """, "needs a direction")]
    [InlineData(""" "from": 0, "to": 400, "step": 5, "dynamic": true """, "at most 360°")]
    [InlineData(""" "from": 0, "to": 90, "step": 5, "dynamic": "yes" """, "dynamic")]
    public void A_bad_arc_is_refused(string arc, string cause) => Fails.With<InputException>(cause, () => Read(arc));

    [Fact]
    public void The_charts_follow_the_delivery()
    {
        var plan = Read(Dynamic).Plan(new() { Minimise = Minimise.Objective, MaxSeconds = 25, Effort = 0 }).Plan;
        var name = $"{plan.LayerCount} layers";
        var energies = Drawn.Points(Drawn.Trace(Charts.EnergySequence(plan), name));
        Near.Equal(plan.Layers!.Select(layer => layer.Energy), energies.Select(point => point[1]), 1e-3);
        var first = plan.Layers![0].Beam;
        Near.Equal(plan.Layers.Select(layer => 6.0 * (layer.Beam - first)), energies.Select(at => at[0]));
        var speeds = Drawn.Points(Drawn.Trace(Charts.GantrySpeed(plan), "gantry"));
        var degrees = speeds.Zip(speeds.Skip(1), (a, b) => (b[0] - a[0]) * (a[1] + b[1]) / 2).Sum();
        Near.Equal([-energies[^1][0], plan.Time!.Seconds], [degrees, speeds[^1][0]], 1e-3);
    }

    [Fact]
    public void An_unchanged_energy_is_drawn_as_no_switch()
    {
        var own = Read(Dynamic);
        var layers = new Plan(own, Vec.Filled(own.Spots!.Count, 1)).Layers!;
        double[] shared = [.. layers.CountBy(layer => layer.Energy).OrderBy(one => -one.Value).Select(one => one.Key)];
        var (low, high) = (shared.Take(2).Min(), shared.Take(2).Max());
        var beams = layers.Where(layer => layer.Energy == low).Select(layer => layer.Beam)
            .Intersect(layers.Where(layer => layer.Energy == high).Select(layer => layer.Beam));
        var chosen = beams.Zip([high, high, low, high]).ToHashSet();
        var plan = new Plan(own, [.. own.Spots.Select(spot => chosen.Contains((spot.Beam, spot.Energy)) ? 1.0 : 0)]);
        var chart = Charts.EnergySequence(plan);
        Near.Equal([high, high], Energies("1 with no switch"), 1e-3);
        Near.Equal([high, low], Energies("1 switch down"), 1e-3);
        Near.Equal([low, high], Energies("1 switch up"), 1e-3);

        IEnumerable<double> Energies(string name) => Drawn.Points(Drawn.Trace(chart, name)).Select(point => point[1]);
    }

    private SummaryFile Summary(string folder) => SummaryFile.Load(scratch[$"{folder}/summary.json"]);

    private string Patient() => Tanks.Small.Save(scratch["tank.mat"]);

    private string[] Source(string arc) => [Patient(), "--objectives", Protocol(arc)];

    private string Protocol(string arc)
    {
        const string Beams = """[{ "gantryAngle": 20 }, { "gantryAngle": 70, "couchAngle": 40 }]""";
        return scratch.Write("p.json", Tanks.Protocol.Replace(Beams, $$"""[{ "arc": { {{arc}} } }]"""));
    }

    private string[] Evaluated(string arc) => [Patient(), scratch["plan/weights.csv"], "--objectives", Protocol(arc)];

    private ProtonCase Read(string arc) => new CaseReader { Objectives = Protocol(arc) }.Load(Patient());
}
