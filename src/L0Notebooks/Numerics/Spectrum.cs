using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks.Numerics;

/// <summary>The spectral radius of a symmetric operator, for Lipschitz constants.</summary>
internal static class Spectrum
{
    private const int MostSteps = 120;

    // A residual below this share of the radius is little more than rounding.
    private const double Tolerance = 1e-13;

    // The random start is off centre, so that it leans toward the top eigenvector of a positive matrix.
    private const double StartOffset = 0.3;

    /// <summary>Lanczos' method with full reorthogonalisation, plus its residual so that it errs upward.</summary>
    public static double Radius(int order, Func<double[], double[]> apply)
    {
        var random = new Random(1);
        var next = Enumerable.Range(0, order).Select(_ => random.NextDouble() - StartOffset).ToArray();
        var length = Norm(next);
        var basis = new List<double[]>();
        var tridiagonal = Matrix<double>.Build.Dense(MostSteps + 1, MostSteps + 1);
        var radius = 0.0;
        for (var k = 0; k < Math.Min(order, MostSteps); k++)
        {
            basis.Add(Array.ConvertAll(next, v => v / length));
            next = apply(basis[k]);
            tridiagonal[k, k] = Kernels.Widest.Dot(basis[k], 0, next);

            // A second pass takes out what rounding left in the first.
            foreach (var earlier in basis.Concat(basis))
            {
                Kernels.Widest.Add(-Kernels.Widest.Dot(earlier, 0, next), earlier, 0, next);
            }

            length = Norm(next);
            tridiagonal[k + 1, k] = length;
            tridiagonal[k, k + 1] = length;
            var ritz = tridiagonal.SubMatrix(0, k + 1, 0, k + 1).Evd(Symmetricity.Symmetric);
            var top = ritz.D.Diagonal().AbsoluteMaximumIndex();
            var residual = length * Math.Abs(ritz.EigenVectors[k, top]);
            radius = Math.Abs(ritz.D[top, top]) + residual;
            if (residual <= Tolerance * radius)
            {
                break;
            }
        }

        return radius;
    }

    private static double Norm(double[] v) => Math.Sqrt(Kernels.Widest.Dot(v, 0, v));
}
