using L0Notebooks.Numerics;

namespace L0Notebooks.Files;

/// <summary>The values to be fitted, with NaN for a missing one. Two classes are 0 and 1, and logistic.</summary>
internal sealed record Response(double[] Values, Family Family)
{
    /// <summary>Reads a file of its own, which must have a value for each of the data's rows.</summary>
    public static Response Read(
        Stream stream, int rows, DataOptions options, List<string> warnings, CancellationToken token)
    {
        if (MatrixFile.Recognises(stream))
        {
            var values = MatrixFile.Vector(MatrixFile.Read(stream));
            Input.Check(
                values.Length == rows,
                $"the response has {values.Length} values, but the data have {rows} rows.");
            return new(values, Family.Gaussian);
        }

        var table = Table.Read(stream, options, null, warnings, token);
        Input.Check(
            table.Names.Length == 1,
            $"a response file must have one column, but this has {table.Names.Length}.");
        var response = OfOnlyColumn(table, warnings);
        Input.Check(
            table.Body.Length == rows,
            $"the response has {table.Body.Length} values from line {table.Body[0].Line} on, " +
            $"but the data have {rows} rows.");
        return response;
    }

    public Response OnRows(int[] rows) => this with { Values = Values.Pick(rows) };

    private static Response OfOnlyColumn(Table table, List<string> warnings)
    {
        var values = Vec.Filled(table.Body.Length, double.NaN).Raw;
        var given = Indices.Where(values.Length, i => !Numerals.IsMissing(table.Body[i].Cells[0]));
        if (given.Length == 0)
        {
            return new(values, Family.Gaussian);
        }

        var response = Columns.Response(table.OnRows(given), 0, warnings);
        for (var k = 0; k < given.Length; k++)
        {
            values[given[k]] = response.Values[k];
        }

        return response with { Values = values };
    }
}
