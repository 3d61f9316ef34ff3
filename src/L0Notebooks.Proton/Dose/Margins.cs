using System.Collections.Immutable;

namespace L0Notebooks.Proton;

/// <summary>How many Gy inside each limit the search aims, so that a recomputation finds the limit kept.</summary>
internal sealed record Margins(ImmutableDictionary<string, double> ByLimit)
{
    public static Margins None { get; } = new(ImmutableDictionary<string, double>.Empty);

    public double Of(string limit) => ByLimit.GetValueOrDefault(limit);

    public Margins AtLeast(string limit, double gy) => new(ByLimit.SetItem(limit, Math.Max(Of(limit), gy)));
}
