using System.Collections;
using System.Runtime.CompilerServices;

namespace L0Notebooks;

/// <summary>An immutable list that compares by its items, so that records holding one compare by value.</summary>
[CollectionBuilder(typeof(ValueList), nameof(ValueList.Of))]
public sealed class ValueList<T> : IReadOnlyList<T>, IEquatable<ValueList<T>>
{
    private const int MostPrinted = 12;

    internal ValueList(T[] owned) => Raw = owned;

    /// <inheritdoc/>
    public int Count => Raw.Length;

    /// <summary>The backing array, for code that only reads it.</summary>
    internal T[] Raw { get; }

    /// <inheritdoc/>
    public T this[int index] => Raw[index];

    /// <summary>Copies an array into a list.</summary>
    public static implicit operator ValueList<T>(T[] items) => ValueList.Of<T>(items);

    /// <inheritdoc/>
    public bool Equals(ValueList<T>? other) => other is not null && Raw.SequenceEqual(other.Raw);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as ValueList<T>);

    /// <inheritdoc/>
    public override int GetHashCode() => Raw.Aggregate(Count, HashCode.Combine);

    /// <inheritdoc/>
    public IEnumerator<T> GetEnumerator() => ((IEnumerable<T>)Raw).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The first items.</summary>
    public override string ToString()
    {
        var rest = Count > MostPrinted ? $", … {Count} in all" : "";
        return $"[{string.Join(", ", Raw.Take(MostPrinted))}{rest}]";
    }
}

/// <summary>Builds <see cref="ValueList{T}"/> values; a collection expression does the same.</summary>
public static class ValueList
{
    /// <summary>Copies the items into a list.</summary>
    public static ValueList<T> Of<T>(params ReadOnlySpan<T> items) => new(items.ToArray());

    /// <summary>Copies any sequence into a list, as F# needs, which has no collection expressions.</summary>
    public static ValueList<T> OfSeq<T>(IEnumerable<T> items) => new([.. items]);
}
