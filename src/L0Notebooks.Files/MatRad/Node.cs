namespace L0Notebooks.Files;

/// <summary>
/// A place in a workspace, with its MATLAB name for messages. One-element cells read as their content.
/// </summary>
internal sealed record Node(string Name, MatValue? Raw)
{
    /// <summary>The value with any one-element cells taken off.</summary>
    public MatValue? Value => Raw is MatCells { Items: [var only] } ? (this with { Raw = only }).Value : Raw;

    public bool Exists => Value is { IsEmpty: false };

    /// <summary>The items of a cell array or struct array; any other value is its own only item.</summary>
    public Node[] Items => Value switch
    {
        null or { IsEmpty: true } => [],
        MatCells cells => [.. cells.Items.Select(CellItem)],
        MatStructs { Items.Length: > 1 } structs => [.. structs.Items.Select(StructItem)],
        _ => [this],
    };

    public double[] Numbers => Value switch
    {
        MatNumbers { Imaginary: null } numbers => numbers.Real,
        MatCells => [.. Items.SelectMany(item => item.Numbers)],
        _ => throw Wrong("numbers"),
    };

    public double Number => Numbers is [var only] && !double.IsNaN(only) ? only : throw Wrong("one number");

    /// <summary>One positive finite number, or null for anything else, for a field that is not needed.</summary>
    public double? PositiveOrNull =>
        Value is MatNumbers { Real: [> 0 and < double.PositiveInfinity and var only] } ? only : null;

    public string Text => Value is MatChars chars ? chars.Lines.FirstOrDefault("").Trim() : throw Wrong("text");

    public string? TextOrNull => Value is MatChars ? Text : null;

    /// <summary>Whether this is a flag that MATLAB would take as true.</summary>
    public bool IsSet => Exists && Number != 0;

    /// <summary>The class of an object, or the one that a struct made from an object names.</summary>
    public string? ClassName => (Value as MatStructs)?.Class ?? this["className"].TextOrNull;

    public IEnumerable<string> FieldNames => Fields?.Keys ?? Enumerable.Empty<string>();

    private Dictionary<string, MatValue>? Fields => Value is MatStructs { Items: [var only] } ? only : null;

    public Node this[string field] => new($"{Name}.{field}", Fields?.GetValueOrDefault(field));

    public double NumberOr(double otherwise) => Exists ? Number : otherwise;

    /// <summary>This node, or another where this one is missing.</summary>
    public Node Or(Node other) => Exists || !other.Exists ? this : other;

    public InvalidDataException Wrong(string expected) => Value switch
    {
        null => Input.Bad($"{Name} is missing."),
        MatSkipped skipped => Input.Bad($"{Name} is {skipped.What}, where {expected} should be."),
        MatNumbers { Real: [double.NaN] } => Input.Bad($"{Name} is NaN."),
        _ => Input.Bad($"{Name} should hold {expected}."),
    };

    private Node CellItem(MatValue item, int index) => new($"{Name}{{{index + 1}}}", item);

    private Node StructItem(Dictionary<string, MatValue> fields, int index) =>
        new($"{Name}({index + 1})", (MatStructs)Value! with { Shape = [1, 1], Items = [fields] });
}
