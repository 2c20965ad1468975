using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace KllrGpu.Interop.Calls;

/// <summary>A JSON object for Python. Arrays stay out of the text: they are copied straight into numpy's.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The writer holds only managed memory.")]
internal sealed class Reply
{
    private readonly ArrayBufferWriter<byte> _bytes = new();
    private readonly Utf8JsonWriter _writer;

    public Reply()
    {
        _writer = new Utf8JsonWriter(_bytes);
        _writer.WriteStartObject();
    }

    public ReadOnlySpan<byte> Json => _bytes.WrittenSpan;

    /// <summary>The rows of each array, which may be made only as they are read.</summary>
    public List<IEnumerable<double[]>> Arrays { get; } = [];

    public void Text(string name, string? text) => _writer.WriteString(name, text);

    public void Whole(string name, long number) => _writer.WriteNumber(name, number);

    public void Wholes(string name, IEnumerable<long> numbers)
    {
        _writer.WriteStartArray(name);
        foreach (long number in numbers)
        {
            _writer.WriteNumberValue(number);
        }

        _writer.WriteEndArray();
    }

    /// <summary>Bytes travel as the bits of an array.</summary>
    public void Bytes(string name, ReadOnlySpan<byte> bytes)
    {
        (double[] padded, int length) = (new double[bytes.Length / sizeof(double) + 1], bytes.Length);
        bytes.CopyTo(MemoryMarshal.AsBytes(padded.AsSpan()));
        Object(name, () =>
        {
            Vector("$bytes", padded);
            Whole("length", length);
        });
    }

    /// <summary>Python reads the text back as a float, since JSON has no NaN.</summary>
    public void Number(string name, double number) =>
        Object(name, () => Text("$number", number.ToString(CultureInfo.InvariantCulture)));

    public void Texts(string name, IEnumerable<string?> texts)
    {
        _writer.WriteStartArray(name);
        foreach (string? text in texts)
        {
            _writer.WriteStringValue(text);
        }

        _writer.WriteEndArray();
    }

    public void Vector(string name, IReadOnlyList<double> values) =>
        Array(name, [values as double[] ?? [.. values]], values.Count);

    public void Matrix(string name, int rows, int columns, Func<int, double[]> row) =>
        Array(name, Enumerable.Range(0, rows).Select(row), rows, columns);

    public void Object(string name, Action write)
    {
        _writer.WriteStartObject(name);
        write();
        _writer.WriteEndObject();
    }

    public void Objects<T>(string name, IEnumerable<T> items, Action<T> write)
    {
        _writer.WriteStartArray(name);
        foreach (T item in items)
        {
            _writer.WriteStartObject();
            write(item);
            _writer.WriteEndObject();
        }

        _writer.WriteEndArray();
    }

    public Reply Finish()
    {
        _writer.WriteEndObject();
        _writer.Flush();
        return this;
    }

    private void Array(string name, IEnumerable<double[]> rows, params ReadOnlySpan<int> shape)
    {
        _writer.WriteStartObject(name);
        _writer.WriteNumber("$array", Arrays.Count);
        _writer.WriteStartArray("shape");
        foreach (int length in shape)
        {
            _writer.WriteNumberValue(length);
        }

        _writer.WriteEndArray();
        _writer.WriteEndObject();
        Arrays.Add(rows);
    }
}
