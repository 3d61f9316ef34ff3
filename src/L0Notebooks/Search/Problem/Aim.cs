namespace L0Notebooks;

/// <summary>What a search aims at: the least value + Price·size, with the size at most Limit.</summary>
internal readonly record struct Aim(double Price, double Limit)
{
    public static Aim AtMost(double limit) => new(0, limit);

    public static Aim Priced(double price) => new(price, double.PositiveInfinity);

    public double Merit(double value, double size) => size > Limit ? double.PositiveInfinity : value + Price * size;
}
