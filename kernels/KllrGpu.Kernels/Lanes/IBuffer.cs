using System.Runtime.CompilerServices;

namespace KllrGpu.Kernels;

/// <summary>An array, in the memory of the host or of a device.</summary>
internal interface IBuffer<T>
    where T : unmanaged
{
    ref T this[int index] { get; }
}

/// <summary>A managed array. Only the first element of a lane is checked against its bounds.</summary>
internal readonly struct HostBuffer<T>(T[] array) : IBuffer<T>
    where T : unmanaged
{
    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref array[index];
    }

    public static implicit operator HostBuffer<T>(T[] array) => new(array);
}

/// <summary>
/// Every <paramref name="stride"/>th value of a buffer from <paramref name="start"/>. Neighbouring realizations or
/// rows lie side by side, so that vector loads and the reads of neighbouring device threads are contiguous.
/// </summary>
internal readonly struct Strided<TBuffer>(TBuffer buffer, int start, int stride = 1)
    where TBuffer : struct, IBuffer<double>
{
    private readonly TBuffer _buffer = buffer;

    public ref double this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _buffer[start + index * stride];
    }

    /// <summary>The value <paramref name="across"/> places beside <c>this[index]</c>.</summary>
    public ref double this[int index, int across]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _buffer[start + index * stride + across];
    }

    /// <summary>The values that lie side by side from <c>this[index]</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Strided<TBuffer> Line(int index) => new(_buffer, start + index * stride);
}
