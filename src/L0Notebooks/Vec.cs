using System.Collections;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace L0Notebooks;

/// <summary>An immutable vector that compares by value. Write one as <c>[1, 2, 3]</c>.</summary>
[CollectionBuilder(typeof(Vec), nameof(Of))]
public sealed class Vec : IReadOnlyList<double>, IEquatable<Vec>
{
    private readonly double[] values;

    /// <summary>Copies any numbers into a vector, as in F#'s <c>Vec [ 1.0; 2.0 ]</c>.</summary>
    public Vec(IEnumerable<double> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        this.values = [.. values];
    }

    private Vec(double[] values) => this.values = values;

    /// <summary>The number of coordinates.</summary>
    public int Count => values.Length;

    /// <summary>The Euclidean norm.</summary>
    public double Norm => Math.Sqrt(Dot(this));

    /// <summary>Whether no coordinate is infinite or NaN.</summary>
    public bool IsFinite => values.Length == 0 || TensorPrimitives.IsFiniteAll<double>(values);

    /// <summary>The coordinates, without a copy.</summary>
    public ReadOnlySpan<double> Span => values;

    /// <summary>One coordinate, counted from 0.</summary>
    public double this[int index] => values[index];

    /// <summary>Copies the values into a vector.</summary>
    public static Vec Of(params ReadOnlySpan<double> values) => new(values.ToArray());

    /// <summary>The origin.</summary>
    public static Vec Zero(int count) => new(new double[count]);

    /// <summary>A vector with the same value in every coordinate.</summary>
    public static Vec Filled(int count, double value)
    {
        var values = new double[count];
        Array.Fill(values, value);
        return new(values);
    }

    /// <summary>Copies an array into a vector.</summary>
    public static implicit operator Vec(double[] values) => Of(values);

    /// <summary>Copies a MathNet vector, dense or sparse.</summary>
    public static implicit operator Vec(Vector<double> values) => new(values);

    /// <summary>The sum.</summary>
    public static Vec operator +(Vec a, Vec b)
    {
        var sum = Room(a, b);
        TensorPrimitives.Add(a.values, b.values, sum);
        return new(sum);
    }

    /// <summary>The difference.</summary>
    public static Vec operator -(Vec a, Vec b)
    {
        var difference = Room(a, b);
        TensorPrimitives.Subtract(a.values, b.values, difference);
        return new(difference);
    }

    /// <summary>The multiple.</summary>
    public static Vec operator *(double factor, Vec a)
    {
        var product = Room(a, a);
        TensorPrimitives.Multiply(a.values, factor, product);
        return new(product);
    }

    /// <summary>The multiple.</summary>
    public static Vec operator *(Vec a, double factor) => factor * a;

    /// <summary>Each coordinate divided by a number.</summary>
    public static Vec operator /(Vec a, double divisor)
    {
        var quotient = Room(a, a);
        TensorPrimitives.Divide(a.values, divisor, quotient);
        return new(quotient);
    }

    /// <summary>The opposite.</summary>
    public static Vec operator -(Vec a) => -1 * a;

    /// <summary>Whether all coordinates are equal.</summary>
    public static bool operator ==(Vec? a, Vec? b) => a is null ? b is null : a.Equals(b);

    /// <summary>Whether any coordinate differs.</summary>
    public static bool operator !=(Vec? a, Vec? b) => !(a == b);

    /// <summary>The inner product.</summary>
    public double Dot(Vec other)
    {
        RequireSameCount(this, other);
        return Count == 0 ? 0 : TensorPrimitives.Dot<double>(values, other.values);
    }

    /// <summary>A copy of the coordinates.</summary>
    public double[] ToArray() => [.. values];

    /// <summary>A copy as a MathNet vector.</summary>
    public Vector<double> ToVector() => Vector<double>.Build.DenseOfArray(values);

    /// <inheritdoc/>
    public bool Equals(Vec? other) => other is not null && Span.SequenceEqual(other.Span);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Vec);

    /// <inheritdoc/>
    public override int GetHashCode() => values.Aggregate(Count, HashCode.Combine);

    /// <inheritdoc/>
    public IEnumerator<double> GetEnumerator() => ((IEnumerable<double>)values).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>
    /// The first coordinates, the same in every locale. A long vector with zeros gives those that are not zero instead,
    /// each after its index.
    /// </summary>
    public override string ToString() => VecText.Of(this);

    /// <summary>The first coordinates that are not zero, each after its name.</summary>
    public string ToString(IReadOnlyList<string> names)
    {
        ArgumentNullException.ThrowIfNull(names);
        Require.That(names.Count == Count, $"{names.Count} names were given for {Count} coordinates.");
        return VecText.Sparse(this, index => names[index]);
    }

    /// <summary>Wraps an array that nothing will write to again.</summary>
    internal static Vec Own(double[] values) => new(values);

    /// <summary>The unit vector along one coordinate.</summary>
    internal static Vec Axis(int count, int index)
    {
        var values = new double[count];
        values[index] = 1;
        return new(values);
    }

    /// <summary>Σ weightᵢ·vector(i). A vector whose weight is 0 is not asked for, unless all the weights are.</summary>
    internal static Vec Mix(Vec weights, Func<int, Vec> vector) => Enumerable.Range(0, weights.Count)
        .Where(i => weights[i] != 0)
        .DefaultIfEmpty(0)
        .Select(i => weights[i] * vector(i))
        .Aggregate((sum, term) => sum + term);

    /// <summary>The backing array, for kernels that only read it.</summary>
    internal double[] Raw => values;

    private static double[] Room(Vec a, Vec b)
    {
        RequireSameCount(a, b);
        return GC.AllocateUninitializedArray<double>(a.Count);
    }

    private static void RequireSameCount(Vec a, Vec b)
    {
        if (a.Count != b.Count)
        {
            throw new ArgumentException($"The vectors have {a.Count} and {b.Count} coordinates.");
        }
    }
}
