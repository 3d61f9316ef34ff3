using System.Diagnostics;
using L0Notebooks.Proton;

namespace L0Notebooks.Benchmarks;

/// <summary>
/// How time and memory grow with the job. Each phantom is planned in a process of its own, so that its peak is its own.
/// </summary>
internal static class Growth
{
    // A sparse entry is its value and its row.
    private const double BytesPerEntry = sizeof(double) + sizeof(int);

    private static readonly Dictionary<string, Phantom> Phantoms = new()
    {
        ["usual"] = Phantom.FixedBeams(3) with { Scale = 1.4, VoxelSize = 3.3 },
        ["thrice"] = Phantom.FixedBeams(7) with { Scale = 1.6, VoxelSize = 3.5 },
        ["tenfold"] = Phantom.FixedBeams(15) with { Scale = 1.85, VoxelSize = 3.65 },
    };

    public static void Run(string[] names)
    {
        if (names is [var name])
        {
            Plan(name);
            return;
        }

        Iterates();
        foreach (var each in Phantoms.Keys)
        {
            using var child = Process.Start(Environment.ProcessPath!, ["growth", each]);
            child.WaitForExit();
        }
    }

    private static void Iterates()
    {
        var problem = new L0Problem(Objective.Of((x, y) => x * x + 2 * y * y - 2 * x - 2 * x * y + 3));
        var live = new List<long>();
        foreach (var at in problem.Descend([-3, 2], 0.1).Take(1_000_001))
        {
            if (at.Index is 1000 or 1_000_000)
            {
                live.Add(GC.GetTotalMemory(forceFullCollection: true));
            }
        }

        var growth = (double)live[1] / live[0];
        Console.WriteLine($"Live memory after a million iterates is {growth:F3} times that after a thousand.");
    }

    private static void Plan(string name)
    {
        var protonCase = Phantoms[name].ToCase();
        var clock = Stopwatch.StartNew();
        var result = protonCase.Plan();
        var dose = protonCase.DoseMatrix;
        var matrix = BytesPerEntry * dose.Entries;
        var peak = Process.GetCurrentProcess().PeakWorkingSet64;
        Console.WriteLine(
            $"{name}: {dose.Columns} candidates, {dose.Entries / 1e6:F0} M entries, " +
            $"{result.Optimum.SpotCount} to {result.Plan.SpotCount} spots in {clock.Elapsed.TotalSeconds:F0} s, " +
            $"peak {peak / 1e9:F2} GB = {peak / matrix:F2} times the matrix.");
    }
}
