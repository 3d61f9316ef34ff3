using L0Notebooks.Numerics;

namespace L0Notebooks.Files;

/// <summary>Makes a regression of a table or a matrix, and of a response that names a column or a file.</summary>
internal sealed class RegressionReader(
    string response, DataOptions options, List<string> warnings, CancellationToken token)
{
    // Mapping saves a copy, which matters only for a large file.
    private const int MostBytesUnmapped = 10_000_000;

    public Regression Read(Stream stream)
    {
        if (MatrixFile.Recognises(stream))
        {
            var mapped = options.Mapped && stream.Length > MostBytesUnmapped;
            return FromMatrix(MatrixFile.Read(stream, mapped));
        }

        return FromTable(Table.Read(stream, options, response, warnings, token));
    }

    // Where the first missing value of a row is, among some columns.
    private static string? GapInRow(Table table, Row row, int[] columns)
    {
        var gap = Array.FindIndex(columns, column => Numerals.IsMissing(row.Cells[column]));
        return gap < 0 ? null : table.Place(row, columns[gap]);
    }

    private Regression FromTable(Table whole)
    {
        var responseIsFile = !whole.Has(response) && File.Exists(response);
        int? responseColumn = responseIsFile ? null : whole.Find(response);
        int? weightColumn = options.WeightColumn is null ? null : whole.Find(options.WeightColumn);
        var used = UsedColumns(whole, responseColumn);
        Input.Check(
            weightColumn is null || weightColumn != responseColumn,
            $"the response cannot also be the weights.");

        var fromFile = responseIsFile ? LoadResponse(whole.Body.Length) : null;
        var kept = CompleteRows(
            whole.Body.Length,
            i => GapInRow(whole, whole.Body[i], used) ?? GapInResponse(fromFile, i));
        var table = whole.OnRows(kept);

        var predictors = new List<Predictor>();
        var levels = new List<string>();
        foreach (var column in used.Where(j => j != responseColumn && j != weightColumn))
        {
            var encoded = Columns.Encode(table, column, options.AllLevels, warnings);
            predictors.AddRange(encoded.Predictors);
            levels.AddRange(encoded.Levels);
        }

        var y = fromFile?.OnRows(kept) ?? Columns.Response(table, responseColumn!.Value, warnings);
        var cells = predictors.SelectMany(predictor => predictor.Values).ToArray();
        return new(new DenseMap(kept.Length, predictors.Count, cells), Vec.Own(y.Values))
        {
            Names = [.. predictors.Select(predictor => predictor.Name)],
            Levels = [.. levels],
            Family = y.Family,
            Weights = weightColumn is { } w ? Vec.Own(Columns.Numbers(table, w)) : Vec.Filled(kept.Length, 1),
        };
    }

    private Regression FromMatrix(LinearMap whole)
    {
        Input.Check(
            options is { WeightColumn: null, Ignore.Count: 0 },
            $"a plain matrix has no named columns to ignore or to take weights from.");
        Input.Check(
            File.Exists(response),
            $"a plain matrix has no named columns, so the response must be a file, and '{response}' is none.");
        var fromFile = LoadResponse(whole.Rows);

        // A row with a missing value sums to NaN. Unless such rows are dropped, Checked names the value's place.
        var sums = options.DropMissing ? whole.Multiply(Vec.Filled(whole.Columns, 1).Raw) : null;
        var kept = CompleteRows(whole.Rows, i => GapInMatrix(i) ?? GapInResponse(fromFile, i));
        var x = kept.Length < whole.Rows ? whole.OnRows(kept) : whole;
        var y = fromFile.OnRows(kept);
        return new(x.Checked(), Vec.Own(y.Values)) { Family = y.Family };

        string? GapInMatrix(int row) => sums is not null && double.IsNaN(sums[row]) ? $"row {row + 1}" : null;
    }

    // The response is read even if it is among the columns to ignore.
    private int[] UsedColumns(Table table, int? responseColumn)
    {
        var used = Indices.All(table.Names.Length).Except(options.Ignore.Select(table.Find));
        return responseColumn is { } column ? [.. used.Union([column])] : [.. used];
    }

    private Response LoadResponse(int rows) =>
        Input.Read(response, stream => Response.Read(stream, rows, options, warnings, token), token);

    private string? GapInResponse(Response? fromFile, int row)
    {
        var isMissing = fromFile is not null && double.IsNaN(fromFile.Values[row]);
        return isMissing ? $"row {row + 1} of the response, {response}," : null;
    }

    // The rows in which no missing value is found.
    private int[] CompleteRows(int count, Func<int, string?> findGap)
    {
        var kept = new List<int>();
        for (var row = 0; row < count; row++)
        {
            token.ThrowIfCancellationRequested();
            var gap = findGap(row);
            Input.Check(
                gap is null || options.DropMissing,
                $"{gap} has a missing value. To leave such rows out, pass --drop-missing (DropMissing in code).");
            if (gap is null)
            {
                kept.Add(row);
            }
        }

        Input.Check(kept.Count > 0, $"every row has a missing value.");
        if (kept.Count < count)
        {
            warnings.Add($"{count - kept.Count} of {count} rows have a missing value and were left out.");
        }

        return [.. kept];
    }
}
