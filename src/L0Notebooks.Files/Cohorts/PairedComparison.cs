using L0Notebooks.Proton;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace L0Notebooks.Files;

/// <summary>What two plans of one case have of the thing minimised.</summary>
/// <param name="Case">The case's name.</param>
/// <param name="Own">The amount in the plan that is judged.</param>
/// <param name="Rival">The amount in the plan that it is compared with.</param>
public sealed record CasePair(string Case, double Own, double Rival)
{
    /// <summary>The share of the rival's amount that is saved. It is negative where the rival has less.</summary>
    public double Saving => 1 - Own / Rival;

    /// <summary>What the plan costs in dose against that rival.</summary>
    public DoseCosts Costs { get; internal init; } = DoseCosts.Unknown;
}

/// <summary>One request against another, or against the optimum, over the cases in which both finished.</summary>
public sealed record PairedComparison
{
    private const string Optimum = "optimum";
    private const double Confidence = 0.95;

    private PairedComparison(string request, string rival, Minimise measure, ValueList<CasePair> pairs)
    {
        Request = request;
        Rival = rival;
        Measure = measure;
        Pairs = pairs;
    }

    /// <summary>The request that is judged.</summary>
    public string Request { get; }

    /// <summary>The request that it is compared with, or "optimum".</summary>
    public string Rival { get; }

    /// <summary>What is counted.</summary>
    public Minimise Measure { get; }

    /// <summary>The cases. There is one at least.</summary>
    public ValueList<CasePair> Pairs { get; }

    /// <summary>The mean share saved: 1 less the geometric mean of the ratios.</summary>
    public double Saving => 1 - Math.Exp(LogRatios.Mean());

    /// <summary>Its 95% confidence interval, by Student's t on the ratios' logarithms. One case gives none.</summary>
    public (double Low, double High)? Interval
    {
        get
        {
            if (Pairs.Count < 2)
            {
                return null;
            }

            var quantile = StudentT.InvCDF(0, 1, Pairs.Count - 1, (1 + Confidence) / 2);
            var half = quantile * LogRatios.StandardDeviation() / Math.Sqrt(Pairs.Count);
            return (1 - Math.Exp(LogRatios.Mean() + half), 1 - Math.Exp(LogRatios.Mean() - half));
        }
    }

    /// <summary>The median share saved.</summary>
    public double Median => Pairs.Select(pair => pair.Saving).Median();

    /// <summary>The case that saves least.</summary>
    public CasePair Least => Pairs.MinBy(pair => pair.Saving)!;

    /// <summary>The case that saves most.</summary>
    public CasePair Most => Pairs.MaxBy(pair => pair.Saving)!;

    /// <summary>The cases in which the request has less than its rival.</summary>
    public int Wins => Pairs.Count(pair => pair.Own < pair.Rival);

    /// <summary>Those in which it has the same.</summary>
    public int Ties => Pairs.Count - Wins - Losses;

    /// <summary>Those in which it has more.</summary>
    public int Losses => Pairs.Count(pair => pair.Own > pair.Rival);

    /// <summary>The greatest of each cost over the cases. All are null if one case's are not known.</summary>
    public DoseCosts WorstCosts => DoseCosts.Worst([.. Pairs.Select(pair => pair.Costs)]);

    internal bool IsAgainstOptimum => Rival == Optimum;

    private IEnumerable<double> LogRatios => Pairs.Select(pair => Math.Log(pair.Own / pair.Rival));

    /// <summary>
    /// The comparisons within a cohort's runs. Of requests that differ only in method, the first is set against the
    /// optimum and against each other one. If an earlier request minimises the same thing, as with another
    /// allowance, it is set against the earliest too. Free spots are set against the same request on the lattice.
    /// </summary>
    public static ValueList<PairedComparison> Of(IEnumerable<CohortRun> runs)
    {
        ArgumentNullException.ThrowIfNull(runs);
        CohortRun[][] byRequest = [.. runs.GroupBy(run => run.Request, (_, same) => same.ToArray())];
        var families = byRequest.GroupBy(own => own[0].Settings with { Method = default }).ToArray();
        var all = families.SelectMany(family =>
        {
            var lead = family.First();
            var earliest = families.First(other => IsAlike(other.Key, family.Key));
            var onTheLattice = families.Where(other => other.Key == family.Key.OnTheLattice());
            var leads = onTheLattice.Prepend(earliest).Where(other => other != family).Select(other => other.First());
            var rivals = family.Skip(1).Concat(leads);
            return rivals.Select(rival => Between(lead, rival)).Prepend(AgainstOptimum(lead));
        });
        return [.. all.Where(comparison => comparison.Pairs.Count > 0)];
    }

    /// <summary>The headline figure.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Request} against {Rival}: {100 * Saving:F1}% saved over {Pairs.Count} cases");

    private static bool IsAlike(PlanSettings one, PlanSettings other) =>
        one.Minimise == other.Minimise && one.FreeSpots == other.FreeSpots;

    private static PairedComparison AgainstOptimum(CohortRun[] own) =>
        From(own[0], Optimum, Finished(own).Select(run => Pair(run, run.Optimum, run.OptimumStructures)));

    private static PairedComparison Between(CohortRun[] own, CohortRun[] rival)
    {
        var pairs = from run in Finished(own)
                    join other in Finished(rival) on run.Case equals other.Case
                    select Pair(run, other.Plan, other.Structures);
        return From(own[0], rival[0].Request, pairs);
    }

    private static IEnumerable<CohortRun> Finished(CohortRun[] runs) =>
        runs.Where(run => run.Status == RunStatus.Finished);

    private static CasePair Pair(CohortRun run, PlanFigures? rival, ValueList<StructureFigures> inRival)
    {
        var measure = run.Settings.Minimise;
        return new(run.Case, run.Plan?.Size(measure) ?? 0, rival?.Size(measure) ?? 0)
        {
            Costs = DoseCosts.Between(inRival, run.Structures),
        };
    }

    // An objective of 0 has no ratio.
    private static PairedComparison From(CohortRun any, string rival, IEnumerable<CasePair> pairs) =>
        new(any.Request, rival, any.Settings.Minimise, [.. pairs.Where(pair => pair is { Own: > 0, Rival: > 0 })]);
}
