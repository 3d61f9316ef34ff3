using L0Notebooks.Numerics;

namespace L0Notebooks.Files;

/// <summary>A regression as read from files.</summary>
public sealed record DataFile
{
    private DataFile(Regression regression, ValueList<string> warnings)
    {
        Regression = regression;
        Warnings = warnings;
    }

    /// <summary>
    /// The data. A text column has become indicators named <c>Header=level</c>, and a response with two text levels a
    /// logistic one.
    /// </summary>
    public Regression Regression { get; }

    /// <summary>What was left out or assumed.</summary>
    public ValueList<string> Warnings { get; }

    /// <summary>Reads a table (delimited text or a workbook) or a plain matrix.</summary>
    /// <param name="path">The data, with a row for each observation.</param>
    /// <param name="response">The response's column, or a file with one value for each row.</param>
    /// <param name="options">How to read them.</param>
    /// <exception cref="InputException">A file cannot be read or is ambiguous.</exception>
    public static DataFile Load(string path, string response, DataOptions? options = null) =>
        Load(path, response, options, CancellationToken.None);

    /// <inheritdoc cref="Load(string, string, DataOptions)"/>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static DataFile Load(string path, string response, DataOptions? options, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(response);
        options ??= new();
        return Input.Read(path, stream => Read(stream, response, options, cancellationToken), cancellationToken);
    }

    /// <summary>
    /// A model's predictions for the rows of a file. A table's columns are found by name; a level that the model has
    /// not seen is an error.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read, or lacks a value that the model needs.</exception>
    public static Vec Predict(FittedModel model, string path, DataOptions? options = null) =>
        Predict(model, path, options, []);

    /// <inheritdoc cref="Predict(FittedModel, string, DataOptions)"/>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static Vec Predict(
        FittedModel model, string path, DataOptions? options, CancellationToken cancellationToken) =>
        Predict(model, path, options, [], cancellationToken);

    internal static Vec Predict(
        FittedModel model, string path, DataOptions? options, List<string> warnings, CancellationToken token = default)
    {
        return Input.Read(path, stream => Predict(model, stream, options ?? new(), warnings, token), token);
    }

    internal static DataFile Read(
        Stream stream, string response, DataOptions options, CancellationToken token = default)
    {
        var warnings = new List<string>();
        var regression = new RegressionReader(response, options, warnings, token).Read(stream);
        return new(regression, [.. warnings]);
    }

    private static Vec Predict(
        FittedModel model, Stream stream, DataOptions options, List<string> warnings, CancellationToken token)
    {
        Require.That(
            options is { DropMissing: false, WeightColumn: null, Ignore.Count: 0 },
            $"Prediction reads every row, so only the encoding and the decimal mark can be set.");
        if (MatrixFile.Recognises(stream))
        {
            return model.Predict(MatrixFile.Read(stream).Checked());
        }

        var knownName = model.Coefficients is [var first, ..] ? first.Name.Split('=')[0] : null;
        return Predict(model, Table.Read(stream, options, knownName, warnings, token));
    }

    // Only the columns in use are read, so the model is renumbered to match.
    private static Vec Predict(FittedModel model, Table table)
    {
        var seen = model.Levels.ToHashSet();
        double[] cells = [.. model.Coefficients.SelectMany(term => Columns.Named(table, term.Name, seen))];
        ValueList<Coefficient> renumbered = [.. model.Coefficients.Select((term, i) => term with { Column = i })];
        var packed = new FittedModel(model.Family, renumbered.Count, model.Intercept, renumbered);
        return packed.Predict(new DenseMap(table.Body.Length, packed.Columns, cells));
    }
}
