namespace L0Notebooks.Files;

/// <summary>Makes MATLAB values to write.</summary>
internal static class Mat
{
    public static MatValue Row(params IEnumerable<double> values)
    {
        double[] all = [.. values];
        return new MatNumbers([1, all.Length], all);
    }

    public static MatValue Column(IEnumerable<double> values)
    {
        double[] all = [.. values];
        return new MatNumbers([all.Length, 1], all);
    }

    public static MatValue Text(string text) => new MatChars([text is "" ? 0 : 1, text.Length], text);

    public static MatValue Cells(params MatValue[] items) => new MatCells([items is [] ? 0 : 1, items.Length], items);

    public static MatValue Struct(Dictionary<string, MatValue> fields) => new MatStructs([1, 1], [fields]);

    /// <summary>A row of structs, which must have the same fields in the same order.</summary>
    public static MatValue Structs(IEnumerable<Dictionary<string, MatValue>> items)
    {
        Dictionary<string, MatValue>[] all = [.. items];
        return all is [] ? MatValue.Empty : new MatStructs([1, all.Length], all);
    }
}
