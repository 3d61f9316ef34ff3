namespace L0Notebooks.Proton;

/// <summary>What a record works out or notes beside its fields, and which plays no part in comparing it.</summary>
internal sealed class Remembered<T>(Func<T> compute)
{
    private readonly Lazy<T> value = new(compute);

    public T Value => value.Value;

    public override bool Equals(object? obj) => obj is Remembered<T>;

    public override int GetHashCode() => 0;
}
