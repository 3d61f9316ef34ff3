using L0Notebooks.Proton;
using L0Notebooks.Tests.Proton;

namespace L0Notebooks.Benchmarks;

/// <summary>How far the search and reweighted ℓ1 are from the true fewest layers, where that can be found.</summary>
internal static class LayerRoom
{
    // The work grows exponentially with the layers that can go, so the larger phantoms get less allowance.
    private static readonly (int Beams, double Scale, double[] Allowances)[] Phantoms =
    [
        (2, 0.6, [1, 5, 25]), (2, 0.9, [1, 5, 25]), (3, 0.6, [1, 5, 25]), (3, 0.8, [1, 5]), (4, 0.6, [1, 5]),
        (2, 1.2, [1, 5]),
    ];

    public static void Run()
    {
        Console.WriteLine("beams scale within optimum reweighted search fewest solved");
        foreach (var (beams, scale, allowances) in Phantoms)
        {
            var coarse = Phantom.FixedBeams(beams) with { VoxelSize = 5, SpotSpacing = 10, LayerSpacing = 6 };
            var protonCase = (coarse with { Scale = scale }).ToCase();
            foreach (var within in allowances)
            {
                Console.WriteLine($"{beams} {scale} {within} {Row(protonCase, within)}");
            }
        }
    }

    private static string Row(ProtonCase protonCase, double within)
    {
        var settings = new PlanSettings { Minimise = Minimise.Layers, Within = within };
        var search = protonCase.Plan(settings);
        var rival = protonCase.Plan(settings with { Method = PlanMethod.ReweightedL1 }).Plan;
        var enumeration = new LayerEnumeration(protonCase);
        var fewest = enumeration.Fewest(search.Optimum.Objective * (1 + within / 100), search.Plan.LayerCount!.Value);
        return $"{search.Optimum.LayerCount} {rival.LayerCount} {search.Plan.LayerCount} {fewest} {enumeration.Solved}";
    }
}
