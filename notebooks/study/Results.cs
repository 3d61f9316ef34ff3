using L0Notebooks.Files;
using L0Notebooks.Proton;
using MathNet.Numerics.Statistics;

namespace L0Notebooks.Study;

/// <summary>The finished runs of each part, and the tables of <c>docs/study.md</c>.</summary>
internal sealed record Results(CohortRun[] Nominal, CohortRun[] Robust, CohortRun[] Arcs, CohortRun[] Fixed)
{
    // The target that every patient has.
    private const string MainTarget = "PTV70";

    private static readonly (string Heading, Func<DoseCosts, double?> Of)[] CostColumns =
    [
        ("D95 falls", costs => costs.D95Fall),
        ("Under errors", costs => costs.D95FallUnderErrors),
        ("Under spot errors", costs => costs.D95FallUnderSpotErrors),
        ("D2 rises", costs => costs.D2Rise),
        ("A mean rises", costs => costs.MeanRise),
        ("LET rises", costs => costs.LetRise),
    ];

    public IEnumerable<CohortRun> All => [.. Nominal, .. Robust, .. Arcs, .. Fixed];

    public string Tables() => string.Join(
        "\n",
        Table("What is saved", Savings()),
        Table("What it costs", Costs()),
        Table("Delivery and clinical goals", Deliveries()),
        Table("Robust plans: the nominal plan / the robust one", RobustPlans()),
        Table("Arcs: fixed beams / the arc", ArcPlans()),
        Table("Each patient: the search / reweighted ℓ1 / dropping the lightest", Counts()));

    private static string Table(string title, string[][] rows)
    {
        var rule = "|" + string.Concat(rows[0].Select(_ => "---|"));
        var lines = rows.Select(row => $"| {string.Join(" | ", row)} |").ToList();
        return string.Join('\n', [$"## {title}", "", lines[0], rule, .. lines[1..], ""]);
    }

    private static string MethodOf(PlanSettings request)
    {
        var method = request.Method switch
        {
            PlanMethod.ReweightedL1 => "reweighted ℓ1",
            PlanMethod.DropLightest => "dropping the lightest",
            _ => "search",
        };
        return $"{(request.FreeSpots ? "free" : "lattice")}, {method}";
    }

    private static string NameOf(PlanSettings request) => $"{request.Minimise}: {MethodOf(request)}";

    private static string Percent(double share) => Signed(100 * share, "F1") + "%";

    // A figure that rounds to 0 has no sign.
    private static string Signed(double? value, string format) => value?.ToString(format, provider: null) switch
    {
        null => "",
        var text when text.All(letter => letter is '-' or '0' or '.') => text.TrimStart('-'),
        var text => text.Replace('-', '−'),
    };

    private static string MedianAndWorst(IEnumerable<double?> values)
    {
        double[] known = [.. values.OfType<double>()];
        return $"{Signed(known.Median(), "F1")}, {Signed(known.Max(), "F1")}";
    }

    private static StructureFigures Target(CohortRun run) => run.Structures.Single(own => own.Structure == MainTarget);

    private static string Both(CohortRun first, CohortRun second, Func<CohortRun, double?> figure, string format) =>
        $"{Signed(figure(first), format)} / {Signed(figure(second), format)}";

    private string[][] Savings()
    {
        var rows = PairedComparison.Of(Nominal).Select(one => Row(one, NameOf(RequestOf(one.Request))));
        var robust = Row(PairedComparison.Of(Robust).Single(), "Spots: robust, search");
        return [["Fewest", "Against", "Mean", "95% interval", "Least", "Most", "Won, tied, lost"], .. rows, robust];

        PlanSettings RequestOf(string name) => Nominal.First(run => run.Request == name).Settings;

        string[] Row(PairedComparison one, string name) =>
        [
            name,
            one.Rival == "optimum" ? "the optimum" : MethodOf(RequestOf(one.Rival)),
            Percent(one.Saving),
            $"{Percent(one.Interval!.Value.Low)} to {Percent(one.Interval.Value.High)}",
            Percent(one.Least.Saving),
            Percent(one.Most.Saving),
            $"{one.Wins}, {one.Ties}, {one.Losses}",
        ];
    }

    private IEnumerable<(string Name, CohortRun[] Runs)> ByRequest() => Nominal
        .GroupBy(run => run.Settings, (request, runs) => (NameOf(request), runs.ToArray()))
        .Append(("Spots: robust, search", Robust));

    private string[][] Costs() =>
    [
        ["Fewest", .. CostColumns.Select(column => column.Heading)],
        .. from request in ByRequest()
           let cells = CostColumns.Select(column => MedianAndWorst(request.Runs.Select(run => column.Of(run.Costs))))
           select (string[])[request.Name, .. cells],
    ];

    private string[][] Deliveries() =>
    [
        ["Fewest", "Seconds saved: median", "Least", "Most", "Clinical goals met"],
        .. from request in ByRequest()
           let saved = Array.ConvertAll(request.Runs, run => 1 - (run.Plan!.Seconds / run.Optimum!.Seconds)!.Value)
           let goals = request.Runs.SelectMany(run => run.ClinicalGoals).ToArray()
           let met = $"{goals.Count(goal => goal.IsMet == true)} of {goals.Length}"
           select (string[])[request.Name, Percent(saved.Median()), Percent(saved.Min()), Percent(saved.Max()), met],
    ];

    private string[][] RobustPlans() =>
    [
        ["Patient", "Spots", "Seconds", "D95", "Under errors", "D2 rises", "A mean rises", "LET rises"],
        .. from robust in Robust
           let nominal = Nominal.Single(run => run.Case == robust.Case && run.Settings == robust.Settings)
           let costs = DoseCosts.Between(nominal.Structures, robust.Structures)
           select (string[])
           [
               $"`{robust.Case}`",
               Both(nominal, robust, run => run.Plan!.Spots, "N0"),
               Both(nominal, robust, run => run.Plan!.Seconds, "F0"),
               Both(nominal, robust, run => Target(run).D95, "F1"),
               Both(nominal, robust, run => Target(run).D95UnderErrors, "F1"),
               Signed(costs.D2Rise, "F1"),
               Signed(costs.MeanRise, "F1"),
               Signed(costs.LetRise, "F1"),
           ],
    ];

    private string[][] ArcPlans() =>
    [
        ["Patient", "Objective", "Seconds", "Spots", "D95", "Under errors", "D2 rises", "A mean rises", "LET rises"],
        .. from arc in Arcs
           join beams in Fixed on arc.Case equals beams.Case
           let costs = DoseCosts.Between(beams.Structures, arc.Structures)
           select (string[])
           [
               $"`{arc.Case}`",
               Both(beams, arc, run => run.Plan!.Objective, "F1"),
               Both(beams, arc, run => run.Plan!.Seconds, "F0"),
               Both(beams, arc, run => run.Plan!.Spots, "N0"),
               Both(beams, arc, run => Target(run).D95, "F1"),
               Both(beams, arc, run => Target(run).D95UnderErrors, "F1"),
               Signed(costs.D2Rise, "F1"),
               Signed(costs.MeanRise, "F1"),
               Signed(costs.LetRise, "F1"),
           ],
    ];

    private string[][] Counts()
    {
        return
        [
            ["Patient", "Spots: optimum", "Lattice", "Free", "Layers: optimum", "Lattice", "Free"],
            .. from own in Nominal.GroupBy(run => run.Case)
               let spots = Cells(own, Minimise.Spots, figures => figures.Spots)
               let layers = Cells(own, Minimise.Layers, figures => figures.Layers)
               select (string[])[$"`{own.Key}`", .. spots, .. layers],
        ];

        static string[] Cells(IEnumerable<CohortRun> runs, Minimise what, Func<PlanFigures, int?> count)
        {
            var asked = runs.Where(run => run.Settings.Minimise == what).ToArray();
            var byFreedom = asked.GroupBy(run => run.Settings.FreeSpots, run => $"{count(run.Plan!):N0}");
            return [$"{count(asked[0].Optimum!):N0}", .. byFreedom.Select(counts => string.Join(" / ", counts))];
        }
    }
}
