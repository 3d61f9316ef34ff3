using System.Runtime.Intrinsics;

namespace L0Notebooks.Numerics;

/// <summary>One SIMD width, so that each kernel is written once and compiled for all three.</summary>
internal unsafe interface ILanes<TVector>
    where TVector : struct
{
    static abstract int Count { get; }

    static abstract TVector All(double value);

    static abstract TVector Load(double* from);

    static abstract void Store(TVector value, double* to);

    static abstract TVector Add(TVector a, TVector b);

    static abstract TVector Subtract(TVector a, TVector b);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract TVector MultiplyAdd(TVector a, TVector b, TVector c);

    static abstract TVector And(TVector a, TVector b);

    static abstract double Sum(TVector value);
}

internal readonly unsafe struct Lanes512 : ILanes<Vector512<double>>
{
    public static int Count => Vector512<double>.Count;

    public static Vector512<double> All(double value) => Vector512.Create(value);

    public static Vector512<double> Load(double* from) => Vector512.Load(from);

    public static void Store(Vector512<double> value, double* to) => value.Store(to);

    public static Vector512<double> Add(Vector512<double> a, Vector512<double> b) => a + b;

    public static Vector512<double> Subtract(Vector512<double> a, Vector512<double> b) => a - b;

    public static Vector512<double> MultiplyAdd(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Vector512.MultiplyAddEstimate(a, b, c);

    public static Vector512<double> And(Vector512<double> a, Vector512<double> b) => a & b;

    public static double Sum(Vector512<double> value) => Vector512.Sum(value);
}

internal readonly unsafe struct Lanes256 : ILanes<Vector256<double>>
{
    public static int Count => Vector256<double>.Count;

    public static Vector256<double> All(double value) => Vector256.Create(value);

    public static Vector256<double> Load(double* from) => Vector256.Load(from);

    public static void Store(Vector256<double> value, double* to) => value.Store(to);

    public static Vector256<double> Add(Vector256<double> a, Vector256<double> b) => a + b;

    public static Vector256<double> Subtract(Vector256<double> a, Vector256<double> b) => a - b;

    public static Vector256<double> MultiplyAdd(Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Vector256.MultiplyAddEstimate(a, b, c);

    public static Vector256<double> And(Vector256<double> a, Vector256<double> b) => a & b;

    public static double Sum(Vector256<double> value) => Vector256.Sum(value);
}

internal readonly unsafe struct Lanes128 : ILanes<Vector128<double>>
{
    public static int Count => Vector128<double>.Count;

    public static Vector128<double> All(double value) => Vector128.Create(value);

    public static Vector128<double> Load(double* from) => Vector128.Load(from);

    public static void Store(Vector128<double> value, double* to) => value.Store(to);

    public static Vector128<double> Add(Vector128<double> a, Vector128<double> b) => a + b;

    public static Vector128<double> Subtract(Vector128<double> a, Vector128<double> b) => a - b;

    public static Vector128<double> MultiplyAdd(Vector128<double> a, Vector128<double> b, Vector128<double> c) =>
        Vector128.MultiplyAddEstimate(a, b, c);

    public static Vector128<double> And(Vector128<double> a, Vector128<double> b) => a & b;

    public static double Sum(Vector128<double> value) => Vector128.Sum(value);
}
