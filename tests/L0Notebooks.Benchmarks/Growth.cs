using System.Diagnostics;
using System.Globalization;
using L0Notebooks.Proton;

namespace L0Notebooks.Benchmarks;

/// <summary>
/// How time and memory grow with the job. Each case is planned in a process of its own, so that its peak is its own.
/// </summary>
internal static class Growth
{
    // A sparse entry is its value and its row.
    private const double BytesPerEntry = sizeof(double) + sizeof(int);

    // The targets' volumes in millilitres.
    private static readonly string[] Volumes = ["140", "550", "1750"];

    public static void Run(string[] volumes)
    {
        if (volumes is [var volume])
        {
            Plan(double.Parse(volume, CultureInfo.InvariantCulture));
            return;
        }

        Iterates();
        foreach (var each in Volumes)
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

    private static void Plan(double millilitres)
    {
        var protonCase = Ball.OfVolume(millilitres);
        var building = Process.GetCurrentProcess().PeakWorkingSet64;
        var clock = Stopwatch.StartNew();
        var result = protonCase.Plan();
        var dose = protonCase.DoseMatrix;
        var matrix = BytesPerEntry * dose.Entries;
        var peak = Process.GetCurrentProcess().PeakWorkingSet64;
        Console.WriteLine(
            $"{millilitres} ml: {dose.Columns} candidates, {dose.Entries / 1e6:F1} M entries, " +
            $"{result.Optimum.SpotCount} to {result.Plan.SpotCount} spots in {clock.Elapsed.TotalSeconds:F1} s, " +
            $"peak {peak / 1e9:F2} GB = {peak / matrix:F2} times the matrix " +
            $"({building / matrix:F2} before planning).");
    }
}
