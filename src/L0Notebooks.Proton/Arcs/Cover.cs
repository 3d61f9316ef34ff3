using System.Runtime.CompilerServices;
using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>
/// How well sequences cover the targets, with no dose calculation. The demands are candidate spots from every side. A
/// layer serves one if it can put a peak at the same place from nearly the same side, and a second such adds little.
/// </summary>
internal sealed class Cover
{
    // Service falls by a factor of e at so many mm of depth, and ends at a multiple of that.
    private const double NearDepth = 4, Cutoff = 2.5;

    // The service at which a demand is half met.
    private const double HalfMet = 0.02;

    // So many candidate spots stand for all.
    private const int Demands = 2500;

    private readonly int count;
    private readonly Dictionary<Choice, (int[] Demands, double[] Amounts)> served;

    public Cover(Course course, Sides sides, int seed)
    {
        var demands = course.Aiming.Peaks(course.Unordered.Candidates([], Demands, new(new(seed))));
        count = demands.Length;
        var depths = course.Aiming.Depths(Array.ConvertAll(demands, demand => demand.Peak));
        served = course.Choices.SelectMany(ServedFrom).ToDictionary();

        double Between(int point, int other) => double.RadiansToDegrees(
            Math.Acos(Math.Clamp(course.Aiming.Axis(point).Dot(course.Aiming.Axis(other)), -1, 1)));

        IEnumerable<(Choice, (int[], double[]))> ServedFrom(Choice[] choices, int point)
        {
            var bySide = Array.ConvertAll(Indices.All(course.Points), other => sides.Service(Between(point, other)));
            return choices.Select(choice =>
            {
                var apart = Array.ConvertAll(depths[point], depth => (depth - choice.Depth) / NearDepth);
                var near = Indices.Where(apart.Length, j => Math.Abs(apart[j]) < Cutoff);
                var amounts = near.Select(j => Bell(apart[j]) * bySide[course.PointOf(demands[j].Spot)]);
                return (choice, (near, amounts.ToArray()));
            });
        }
    }

    /// <summary>What each demand gets from some layers.</summary>
    public double[] Service(IEnumerable<Choice> layers)
    {
        var service = new double[count];
        foreach (var (own, amounts) in layers.Select(layer => served[layer]))
        {
            for (var i = 0; i < own.Length; i++)
            {
                service[own[i]] += amounts[i];
            }
        }

        return service;
    }

    /// <summary>The share of the demands that is not met.</summary>
    public double Unmet(double[] service) => service.Sum(own => HalfMet / (HalfMet + own) / count);

    /// <summary>What a layer lessens that by, given a service that already holds some share of its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Worth(Choice layer, double[] service, double share)
    {
        var (own, amounts) = served[layer];
        var worth = 0.0;
        for (var i = 0; i < own.Length; i++)
        {
            var without = HalfMet + service[own[i]] - share * amounts[i];
            worth += HalfMet * amounts[i] / (without * (without + amounts[i]));
        }

        return worth / Math.Max(1, count);
    }

    /// <summary>The demands that a layer would carry, if each were split among those that serve it.</summary>
    public double Load(Choice layer, double[] service)
    {
        var (own, amounts) = served[layer];
        var load = 0.0;
        for (var i = 0; i < own.Length; i++)
        {
            load += amounts[i] / (HalfMet + service[own[i]]);
        }

        return load;
    }

    private static double Bell(double x) => Math.Exp(-x * x);

    /// <summary>How much the side matters that a demand is served from.</summary>
    /// <param name="NearAngle">The degrees at which service has fallen by a factor of e.</param>
    /// <param name="FromAny">The share that is left from any side.</param>
    public sealed record Sides(double NearAngle, double FromAny)
    {
        public double Service(double degrees) => double.Lerp(FromAny, 1, Bell(degrees / NearAngle));
    }
}
