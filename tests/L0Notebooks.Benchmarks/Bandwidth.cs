using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using L0Notebooks.Numerics;
using L0Notebooks.Proton;

namespace L0Notebooks.Benchmarks;

/// <summary>
/// Matrix-vector products against a plain read of as many bytes on all cores. A ratio of 1.43 is 70% of the bandwidth.
/// </summary>
public class Bandwidth
{
    private readonly LinearMap sparse, dense;
    private readonly Vec sparseX, sparseY, denseX, denseY;
    private readonly double[] cells;

    public Bandwidth()
    {
        // A sparse entry takes 12 bytes and a dense one 8.
        sparse = (Phantom.FixedBeams(6) with { Scale = 1.5, VoxelSize = 3.5 }).ToCase().Dose.Reached.Map;
        cells = [.. Enumerable.Range(0, (int)(sparse.Entries * 12 / 8000) * 1000).Select(i => i % 17 - 8.0)];
        dense = new DenseMap(1000, cells.Length / 1000, cells);
        sparseX = Vec.Filled(sparse.Columns, 1);
        sparseY = Vec.Filled(sparse.Rows, 1);
        denseX = Vec.Filled(dense.Columns, 1);
        denseY = Vec.Filled(dense.Rows, 1);
    }

    [Benchmark(Baseline = true)]
    public double Read()
    {
        var sums = new double[Environment.ProcessorCount];
        var length = cells.Length / sums.Length;
        Parallel.For(0, sums.Length, part =>
            sums[part] = TensorPrimitives.Sum<double>(cells.AsSpan(part * length, length)));
        return sums.Sum();
    }

    [Benchmark]
    public Vec Dense() => dense.Times(denseX);

    [Benchmark]
    public Vec DenseTransposed() => dense.TransposeTimes(denseY);

    [Benchmark]
    public Vec Sparse() => sparse.Times(sparseX);

    [Benchmark]
    public Vec SparseTransposed() => sparse.TransposeTimes(sparseY);
}
