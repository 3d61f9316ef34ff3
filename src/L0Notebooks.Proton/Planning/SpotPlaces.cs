using System.Numerics.Tensors;
using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>Places each spot at its Bragg peak, so that a large plan can be searched a part at a time.</summary>
internal static class SpotPlaces
{
    /// <summary>The places, or null for a dense matrix, in which every spot reaches every voxel.</summary>
    public static Places? Of(ProtonCase protonCase) =>
        protonCase.DoseMatrix is SparseMap dose ? new(() => Axes(dose, protonCase.PositionOf)) : null;

    // With no grid, the order of the voxels still tells which are in one slice.
    private static double[][] Axes(SparseMap dose, Func<int, Xyz>? positionOf)
    {
        var peaks = Array.ConvertAll(Indices.All(dose.Columns), spot => Peak(dose, spot));
        if (positionOf is null)
        {
            return [Array.ConvertAll(peaks, voxel => (double)voxel)];
        }

        Xyz[] at = [.. peaks.Select(positionOf)];
        return [[.. at.Select(peak => peak.X)], [.. at.Select(peak => peak.Y)], [.. at.Select(peak => peak.Z)]];
    }

    private static int Peak(SparseMap dose, int spot)
    {
        var first = dose.Starts[spot];
        var values = dose.Stored[first..dose.Starts[spot + 1]];
        return values.IsEmpty ? 0 : dose.RowOf[first + values.IndexOf(TensorPrimitives.Max(values))];
    }
}
