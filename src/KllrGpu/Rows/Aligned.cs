using System.Runtime.InteropServices;
using KllrGpu.Kernels;

namespace KllrGpu.Rows;

/// <summary>Zeroed doubles that start on a cache line, since a vector that straddles two costs double.</summary>
internal sealed class Aligned
{
    private const int Line = 64;

    public Aligned(int length)
    {
        Array = GC.AllocateArray<double>(length + Line / sizeof(double), pinned: true);
        Start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(Array, 0) & (Line - 1)) / sizeof(double);
        Length = length;
    }

    public double[] Array { get; }

    public int Start { get; }

    public int Length { get; }

    public Span<double> Span => Array.AsSpan(Start, Length);

    public Strided<HostBuffer<double>> View(int offset, int stride) => new(Array, Start + offset, stride);
}
