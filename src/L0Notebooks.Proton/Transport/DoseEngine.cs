using System.Numerics.Tensors;
using L0Notebooks.Numerics;

namespace L0Notebooks.Proton;

/// <summary>The pencil-beam engine: the dose that each spot gives some voxels of a grid.</summary>
internal sealed class DoseEngine(RayTracer tracer, BeamModel model, ValueList<Field> fields)
{
    // So many rays of a beam, at most, stand for all in an estimate.
    private const int SampledRays = 500;

    private const int EntriesWorthCollecting = 10_000_000;

    private readonly Dictionary<double, DepthTable[]> tables = TablesOf(model, fields);

    /// <summary>About the mm³ of the marked CT voxels that get dose, summed over the spots.</summary>
    public double Volume(VoxelBits inBody) => fields.Sum(field =>
    {
        var frame = new BeamFrame(field.Beam, field.Isocentre, model.SourceDistance);
        Ray[] sample = [.. field.Rays.Where((_, r) => r % (1 + field.Rays.Count / SampledRays) == 0)];
        var spots = sample.Sum(ray => ray.Pencils.Count);
        return sample.Sum(ray => Volume(ray, frame, inBody)) / spots * field.Pencils.Count();
    });

    /// <summary>The dose matrix under one error, with entries only in the given rows, which ascend.</summary>
    public SparseMap Matrix(DoseGrid grid, int[] voxels, DoseError error, CancellationToken token)
    {
        var matrix = Joined(fields.SelectMany(field => Columns(field, grid, voxels, error, token)), grid);

        // The columns took two thirds as much again, which the collector would not notice until the peak had passed.
        if (matrix.Entries > EntriesWorthCollecting)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }

        return matrix;
    }

    private static SparseMap Joined(IEnumerable<DoseColumn> computed, DoseGrid grid)
    {
        DoseColumn[] columns = [.. computed];
        var entries = columns.Sum(column => (long)column.Rows.Length);
        Require.That(
            entries <= MemoryEstimate.MostEntries,
            $"The dose matrix has {entries} entries, and one holds at most 2 billion. Use larger voxels or spacings.");
        var starts = new int[columns.Length + 1];
        for (var j = 0; j < columns.Length; j++)
        {
            starts[j + 1] = starts[j] + columns[j].Rows.Length;
        }

        var rows = Fresh.Uncleared<int>(starts[^1]);
        var values = Fresh.Uncleared<double>(starts[^1]);
        Workers.For(columns.Length, entries, j =>
        {
            columns[j].Rows.CopyTo(rows, starts[j]);
            TensorPrimitives.ConvertTruncating<float, double>(columns[j].Doses, values.AsSpan(starts[j]));
        });
        return new((int)grid.Count, columns.Length, starts, rows, values);
    }

    private static Dictionary<double, DepthTable[]> TablesOf(BeamModel model, ValueList<Field> fields) => fields
        .SelectMany(field => field.Pencils.Select(pencil => pencil.Energy))
        .Distinct()
        .ToDictionary(energy => energy, model.Tables);

    // The voxels that lie, seen from the source, within a spot's reach of the rectangle round the rays.
    private static int[] InField(Field field, BeamFrame frame, double reach, DoseGrid grid, int[] voxels)
    {
        var (left, right) = (field.Rays.Min(ray => ray.X), field.Rays.Max(ray => ray.X));
        var (bottom, top) = (field.Rays.Min(ray => ray.Y), field.Rays.Max(ray => ray.Y));

        // A slanting ray cuts a plane in an ellipse, which is longer than the ray is wide.
        var slant = field.Rays.Max(ray => new Xyz(ray.X, frame.SourceDistance, ray.Y).Length) / frame.SourceDistance;
        return Array.FindAll(voxels, voxel =>
        {
            var (x, y, magnification) = frame.Project(grid.Position(voxel));
            var gap = Math.Max(Math.Max(left - x, x - right), Math.Max(bottom - y, y - top));
            return magnification > 0 && gap <= reach * slant * magnification;
        });
    }

    private double Volume(Ray ray, BeamFrame frame, VoxelBits inBody)
    {
        var stretches = tracer.Stretches(frame.Source, frame.Towards(ray.X, ray.Y), inBody);
        return Kernels(ray, frame).Sum(kernel => stretches.Sum(part => part.Length * kernel.Area(part.Depth)));
    }

    private SpotKernel[] Kernels(Ray ray, BeamFrame frame)
    {
        var skin = tracer.Skin(frame.Source, frame.Towards(ray.X, ray.Y)) ?? frame.SourceDistance;
        Require.That(skin > 0, $"A beam's source, {model.SourceDistance} mm from the isocentre, lies in the patient.");
        return [.. ray.Pencils.Select(pencil => SpotKernel.Of(pencil, tables[pencil.Energy], model, skin))];
    }

    private IEnumerable<DoseColumn> Columns(
        Field field, DoseGrid grid, int[] voxels, DoseError error, CancellationToken token)
    {
        var frame = new BeamFrame(field.Beam, field.Isocentre + error.Shift, model.SourceDistance);
        SpotKernel[][] kernels = [.. field.Rays.Select(ray => Kernels(ray, frame))];
        var reach = Math.Sqrt(kernels.Max(own => own.Max(kernel => kernel.SquaredReach)));
        var seen = InField(field, frame, reach, grid, voxels);
        var view = new BeamView(grid, seen, centre => error.Depth(tracer.Depth(frame.Source, centre)), token);
        var columns = new DoseColumn[kernels.Length][];
        Workers.For(columns.Length, (double)columns.Length * seen.Length, r =>
            columns[r] = token.IsCancellationRequested ? [] : OnRay(field.Rays[r], kernels[r]));
        token.ThrowIfCancellationRequested();
        return columns.SelectMany(own => own);

        // The spots of a ray share its voxels.
        DoseColumn[] OnRay(Ray ray, SpotKernel[] own)
        {
            var tube = view.Round(
                frame.Isocentre + frame.Turned(new(ray.X, 0, ray.Y)),
                frame.Towards(ray.X, ray.Y),
                own.Max(kernel => kernel.SquaredReach),
                own.Max(kernel => kernel.Deepest));
            return Array.ConvertAll(own, kernel => kernel.Column(tube));
        }
    }
}
