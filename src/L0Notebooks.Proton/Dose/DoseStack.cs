using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>
/// The reached rows of every scenario, one matrix under the other. The nominal one is on top, so a loss on its rows
/// alone serves with the others or without.
/// </summary>
internal sealed class DoseStack(ProtonCase protonCase)
{
    private readonly ReachedDose[] scenarios = [.. protonCase.EachDose.Select(dose => dose.Reached)];

    public int Count => scenarios.Length;

    /// <summary>The whole stack, or the nominal matrix if that is all that is needed.</summary>
    public LinearMap Map(bool whole) =>
        whole && Count > 1 ? new StackedMap([.. scenarios.Select(scenario => scenario.Map)]) : scenarios[0].Map;

    /// <summary>Each voxel's row in one scenario, or −1 if no spot reaches it there.</summary>
    public int[] RowOfEach(int[] voxels, int scenario)
    {
        var top = scenarios[..scenario].Sum(above => above.Map.Rows);
        var rowOf = scenarios[scenario].RowOf;
        return Array.ConvertAll(voxels, voxel => rowOf[voxel] < 0 ? -1 : top + rowOf[voxel]);
    }

    public Rows Rows(int[] voxels, int scenario) =>
        Proton.Rows.Of(RowOfEach(voxels, scenario), protonCase.VolumesOf(voxels));

    /// <summary>Some voxels in each scenario.</summary>
    public Rows[] Rows(int[] voxels) => [.. Enumerable.Range(0, Count).Select(scenario => Rows(voxels, scenario))];
}
