using L0Notebooks.Proton;
using Plotly.NET;

namespace L0Notebooks.Plots;

public static partial class Charts
{
    private const int DvhPoints = 300;

    // The axis runs a little past the highest dose, so that every curve is seen to reach 0.
    private const double DvhHeadroom = 1.03;

    private static readonly string[] Dashes = ["solid", "dot", "dash", "dashdot", "longdash", "longdashdot"];

    /// <summary>The cumulative dose-volume histogram of each structure.</summary>
    public static GenericChart Dvh(Plan plan, string title = "Dose-volume histogram") => Dvh([("", plan)], title);

    /// <summary>The histograms of a sparse plan, solid, and of its optimum, dotted.</summary>
    public static GenericChart Dvh(PlanResult result, string title = "Dose-volume histogram")
    {
        ArgumentNullException.ThrowIfNull(result);
        return Dvh([("plan", result.Plan), ("optimum", result.Optimum)], title);
    }

    /// <summary>
    /// The histograms of several named plans, with a colour for each structure and a line style for each plan.
    /// </summary>
    public static GenericChart Dvh(IEnumerable<(string Name, Plan Plan)> plans, string title = "Dose-volume histogram")
    {
        var all = plans.Select(named => (named.Name, Statistics: named.Plan.Statistics())).ToArray();
        DoseStatistics[] statistics = [.. all.SelectMany(plan => plan.Statistics)];
        Require.That(statistics.Length > 0, $"A histogram needs a plan with a structure that has voxels.");
        var top = Sampling.TopOfDoseScale(DvhHeadroom * statistics.Max(dose => dose.Max));
        var doses = Sampling.Grid((0, top), DvhPoints);
        var curves = all.SelectMany((plan, i) =>
            DvhCurves(plan.Name, plan.Statistics, doses, Dashes[i % Dashes.Length]));
        return Figure.Of(title, "dose (Gy)", "volume (%)", curves);
    }

    private static IEnumerable<Trace> DvhCurves(
        string planName, IEnumerable<DoseStatistics> structures, double[] doses, string dash) =>
        structures.Select((statistics, i) => Figure.Series(
            planName.Length > 0 ? $"{statistics.Structure}, {planName}" : statistics.Structure,
            doses.Select(Sampling.FourDigits),
            doses.Select(dose => Sampling.FourDigits(statistics.V(dose))),
            Palette.Of(i),
            more: new { line = new { dash } }));
}
