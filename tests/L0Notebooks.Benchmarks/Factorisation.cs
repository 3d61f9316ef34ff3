using System.Runtime.InteropServices;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using L0Notebooks.Numerics;

namespace L0Notebooks.Benchmarks;

/// <summary>
/// The Gram matrix and Cholesky against OpenBLAS, which must be installed (Debian: libopenblas0-pthread).
/// </summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public partial class Factorisation
{
    private const int Order = 2000, Rows = 2048;

    // CBLAS's codes for its options.
    private const int ColumnMajor = 102, Lower = 122, Transposed = 112;

    private readonly double[] cells;
    private readonly double[] product = new double[Order * Order];
    private readonly double[] square = new double[Order * Order];
    private readonly double[] weights = Vec.Filled(Rows, 1).ToArray();
    private readonly Gram gram;
    private readonly Triangle definite = new(Order);
    private readonly Triangle factor = new(Order);

    public Factorisation()
    {
        var random = new Random(1);
        cells = [.. Enumerable.Range(0, Rows * Order).Select(_ => random.NextDouble() - 0.5)];
        gram = new(new DenseMap(Rows, Order, cells));
        OwnGram();
        OpenBlasGram();
        definite.CopyFrom(gram.Matrix, Order);
    }

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("Gram")]
    public void OpenBlasGram() => Syrk(ColumnMajor, Lower, Transposed, Order, Rows, 1, cells, Rows, 0, product, Order);

    [Benchmark]
    [BenchmarkCategory("Gram")]
    public void OwnGram()
    {
        gram.Update([], weights);
        gram.Update(Indices.All(Order), weights);
    }

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("Cholesky")]
    public int OpenBlasCholesky()
    {
        product.CopyTo(square, 0);
        Potrf((byte)'L', Order, square, Order, out var info);
        return info;
    }

    [Benchmark]
    [BenchmarkCategory("Cholesky")]
    public void OwnCholesky()
    {
        factor.CopyFrom(definite, Order);
        Cholesky.Factor(factor);
    }

    [LibraryImport("libopenblas.so.0", EntryPoint = "cblas_dsyrk")]
    private static partial void Syrk(
        int layout,
        int triangle,
        int transpose,
        int order,
        int depth,
        double alpha,
        [In] double[] a,
        int strideA,
        double beta,
        [Out] double[] c,
        int strideC);

    [LibraryImport("libopenblas.so.0", EntryPoint = "dpotrf_")]
    private static partial void Potrf(
        in byte triangle, in int order, [In, Out] double[] a, in int stride, out int info);
}
