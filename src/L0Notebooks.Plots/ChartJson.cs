using System.Collections;
using System.Text;
using System.Text.Json;
using Plotly.NET;

namespace L0Notebooks.Plots;

/// <summary>
/// A chart as JSON that is safe inside a script element. Plotly.NET's own serialiser goes through the dynamic binder,
/// whose start-up alone costs more than many a whole fit.
/// </summary>
internal static class ChartJson
{
    public static string Of(GenericChart chart)
    {
        var figure = new Dictionary<string, object>
        {
            ["data"] = GenericChart.getTraces(chart),
            ["layout"] = GenericChart.getLayout(chart),
            ["config"] = GenericChart.getConfig(chart),
        };
        using var buffer = new MemoryStream();
        using (var writer = new Utf8JsonWriter(buffer))
        {
            Write(writer, figure);
        }

        // In JSON a "<" occurs only inside a string, where its escape means the same and cannot close the script.
        return Encoding.UTF8.GetString(buffer.ToArray()).Replace("<", "\\u003c", StringComparison.Ordinal);
    }

    private static void Write(Utf8JsonWriter writer, object? value)
    {
        switch (value)
        {
            case string text:
                writer.WriteStringValue(text);
                break;
            case bool flag:
                writer.WriteBooleanValue(flag);
                break;
            case int whole:
                writer.WriteNumberValue(whole);
                break;
            case double number when double.IsFinite(number):
                writer.WriteNumberValue(number);
                break;
            case null or double:
                writer.WriteNullValue();
                break;
            case Trace trace:
                Write(writer, new Dictionary<string, object>(trace.Properties) { ["type"] = trace.type });
                break;
            case DynamicObj.DynamicObj part:
                Write(writer, part.Properties);
                break;
            case Dictionary<string, object> entries:
                writer.WriteStartObject();
                foreach (var (key, entry) in entries)
                {
                    writer.WritePropertyName(key);
                    Write(writer, entry);
                }

                writer.WriteEndObject();
                break;
            case IEnumerable items and not IDictionary:
                writer.WriteStartArray();
                foreach (var item in items)
                {
                    Write(writer, item);
                }

                writer.WriteEndArray();
                break;
            default:
                WriteOther(writer, value);
                break;
        }
    }

    // What a user's restyling adds, such as a colour, carries its own converter.
    private static void WriteOther(Utf8JsonWriter writer, object value) =>
        writer.WriteRawValue(Newtonsoft.Json.JsonConvert.SerializeObject(value));
}
