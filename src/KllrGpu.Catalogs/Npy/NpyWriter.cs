using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;

namespace KllrGpu.Catalogs.Npy;

/// <summary>Writes a structured array of float64 fields as a .npy file, a block of rows at a time.</summary>
internal sealed class NpyWriter
{
    private const int BufferValues = 1 << 15;
    private const int DataAlignment = 64;

    private readonly Stream _stream;
    private readonly int _columns;
    private readonly double[] _buffer;
    private long _rowsLeft;

    /// <summary>Writes the header. The caller writes exactly <paramref name="rows"/>, and closes the stream.</summary>
    public NpyWriter(Stream stream, IReadOnlyList<string> names, long rows)
    {
        ArgumentOutOfRangeException.ThrowIfZero(names.Count);
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        _stream = stream;
        _columns = names.Count;
        _rowsLeft = rows;
        _buffer = new double[Math.Max(BufferValues, _columns)];
        WriteHeader(names, rows);
    }

    /// <summary>Appends rows, given as one equally long block per name.</summary>
    public void Write(IReadOnlyList<ReadOnlyMemory<double>> columns)
    {
        if (columns.Count != _columns || columns.Any(column => column.Length != columns[0].Length))
        {
            throw new ArgumentException($"Expected {_columns} columns of equal length.", nameof(columns));
        }

        int rows = columns[0].Length;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows, _rowsLeft);
        _rowsLeft -= rows;
        for (int start = 0, count; start < rows; start += count)
        {
            count = Math.Min(_buffer.Length / _columns, rows - start);
            Span<double> records = _buffer.AsSpan(0, count * _columns);
            for (int column = 0; column < _columns; column++)
            {
                ReadOnlySpan<double> values = columns[column].Span.Slice(start, count);
                for (int row = 0; row < values.Length; row++)
                {
                    records[(row * _columns) + column] = values[row];
                }
            }

            _stream.Write(MemoryMarshal.AsBytes(records));
        }
    }

    // Escaping all but printable ASCII suits every version of the format.
    private static string Escape(Rune rune) =>
        rune.Value is < ' ' or > '~' or '\'' or '\\' ? $"\\U{rune.Value:x8}" : rune.ToString();

    private static string Quote(string name) => $"'{string.Concat(name.EnumerateRunes().Select(Escape))}'";

    private void WriteHeader(IReadOnlyList<string> names, long rows)
    {
        string type = BitConverter.IsLittleEndian ? "<f8" : ">f8";
        string fields = string.Join(", ", names.Select(name => $"({Quote(name)}, '{type}')"));
        string text = $"{{'descr': [{fields}], 'fortran_order': False, 'shape': ({rows},), }}";

        // Version 2 differs from version 1 only in giving the header's length in four bytes, not two.
        bool isLong = text.Length + DataAlignment > ushort.MaxValue;
        byte[] prefix = [.. NpyHeader.Signature, (byte)(isLong ? 2 : 1), 0, 0, 0, 0, 0];
        int prefixBytes = isLong ? 12 : 10;
        int padding = DataAlignment - 1 - ((prefixBytes + text.Length) % DataAlignment);
        text += new string(' ', padding) + "\n";
        BinaryPrimitives.WriteInt32LittleEndian(prefix.AsSpan(8), text.Length);
        _stream.Write(prefix, 0, prefixBytes);
        _stream.Write(Encoding.ASCII.GetBytes(text));
    }
}
