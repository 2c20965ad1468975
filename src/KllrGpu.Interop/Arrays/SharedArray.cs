using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.CompilerServices;
using KllrGpu.Catalogs.Binary;
using KllrGpu.Data;
using KllrGpu.Interop.Calls;

namespace KllrGpu.Interop.Arrays;

/// <summary>
/// A numpy array, used where it lies. Its first axis is the rows, and any others are flattened into the elements of a
/// row. Python keeps it alive for the call, and gives only strides for which a block of rows fits in a span.
/// </summary>
internal sealed unsafe class SharedArray
{
    private readonly byte* _first;
    private readonly long[] _strides;
    private readonly NumberFormat? _format;
    private readonly bool _isDouble;
    private readonly bool _isSigned;
    private readonly bool _isSwapped;

    public SharedArray(Request array)
    {
        _first = (byte*)array.Whole("address")!.Value;
        Shape = Array.ConvertAll(array.Numbers("shape")!, length => (long)length);
        _strides = Array.ConvertAll(array.Numbers("strides")!, stride => (long)stride);

        // numpy's notation, such as "<f8": the byte order, the kind and the size.
        string type = array.Text("type")!;
        (bool bigEndian, char kind) = (type[0] == '>', type[1]);
        (IsUnicode, _isSigned, _isSwapped) = (kind == 'U', kind == 'i', bigEndian == BitConverter.IsLittleEndian);
        Size = int.Parse(type.AsSpan(2), CultureInfo.InvariantCulture) * (IsUnicode ? sizeof(uint) : 1);
        _format = kind switch
        {
            'S' or 'U' => null,
            'f' => NumberFormat.Float(Size, bigEndian),
            _ => NumberFormat.Integer(Size, _isSigned, bigEndian),
        };
        _isDouble = kind == 'f' && Size == sizeof(double) && !_isSwapped;
        IsLongInteger = kind is 'i' or 'u' && Size == sizeof(long);
    }

    public long[] Shape { get; }

    public string Type => _format?.Name ?? "text";

    /// <summary>The bytes of one value.</summary>
    public int Size { get; }

    public bool IsUnicode { get; }

    public bool IsLongInteger { get; }

    public ReadOnlySpan<byte> Bytes(int element, long row) => new(Locate(element, row), Size);

    /// <summary>One row of a matrix of doubles in C order.</summary>
    public Span<double> Row(int row) => new(_first + row * _strides[0], checked((int)Shape[1]));

    /// <summary>A vector of bytes.</summary>
    public Stream AsStream() => new UnmanagedMemoryStream(_first, Shape[0]);

    /// <summary>One element of some rows as memory, or null unless those are adjacent, aligned doubles.</summary>
    public Memory<double>? Borrow(int element, long firstRow, int rows)
    {
        byte* start = Locate(element, firstRow);
        return _isDouble && _strides[0] == sizeof(double) && (nuint)start % sizeof(double) == 0
            ? new Borrowed((double*)start, rows).Memory
            : (Memory<double>?)null;
    }

    /// <summary>Converts one element of up to <see cref="ColumnBlock.Capacity"/> rows.</summary>
    public void Read(int element, long firstRow, Span<double> values)
    {
        int stride = checked((int)_strides[0]), bytes = checked((values.Length - 1) * stride + Size);
        _format!.Decode(new ReadOnlySpan<byte>(Locate(element, firstRow), bytes), stride, values);
    }

    /// <summary>The same for long integers, through a coder.</summary>
    public void Read(int element, long firstRow, Span<double> values, CellCoder coder)
    {
        byte* cell = Locate(element, firstRow);
        for (int row = 0; row < values.Length; row++, cell += _strides[0])
        {
            ulong bits = Unsafe.ReadUnaligned<ulong>(cell);
            bits = _isSwapped ? BinaryPrimitives.ReverseEndianness(bits) : bits;
            values[row] = coder.Integer(_isSigned ? (long)bits : (Int128)bits);
        }
    }

    /// <summary>For a mask: puts NaN wherever it is true.</summary>
    public void Blank(int element, long firstRow, Span<double> values)
    {
        byte* masked = Locate(element, firstRow);
        for (int row = 0; row < values.Length; row++, masked += _strides[0])
        {
            values[row] = *masked != 0 ? double.NaN : values[row];
        }
    }

    private byte* Locate(long element, long row)
    {
        byte* place = _first + row * _strides[0];
        for (int axis = Shape.Length - 1; axis > 0; element /= Shape[axis--])
        {
            place += element % Shape[axis] * _strides[axis];
        }

        return place;
    }

    private sealed class Borrowed(double* first, int length) : MemoryManager<double>
    {
        public override Span<double> GetSpan() => new(first, length);

        public override MemoryHandle Pin(int elementIndex = 0) => new(first + elementIndex);

        public override void Unpin()
        {
        }

        protected override void Dispose(bool disposing)
        {
        }
    }
}
