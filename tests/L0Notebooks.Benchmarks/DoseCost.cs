using System.Diagnostics;
using L0Notebooks.Files;
using L0Notebooks.Proton;

namespace L0Notebooks.Benchmarks;

/// <summary>The time to compute a workspace's dose matrix again, as a ratio to the time to plan it.</summary>
internal static class DoseCost
{
    private const int Rounds = 3;

    public static void Run(string workspace, string machine)
    {
        var reader = new CaseReader { BeamModel = machine };
        for (var round = 0; round < Rounds; round++)
        {
            GC.Collect();
            var clock = Stopwatch.StartNew();
            var protonCase = reader.Load(workspace);
            var computing = clock.Elapsed;
            clock.Restart();
            protonCase.Plan();
            Console.WriteLine($"Reading the patient and computing dose: {computing / clock.Elapsed:F3} x the plan");
        }
    }
}
