using System.Runtime.CompilerServices;
using KllrGpu.Kernels;
using KllrGpu.Summaries;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace KllrGpu.Backends.Cpu;

/// <summary>
/// One row's t⁰ to t⁷, times some factor, for one line of a cell's sums. A lane of eight holds the whole line. Narrower
/// ones come in twos, which hold the same part of each half.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Powers<TLane>(TLane lower, TLane upper)
    where TLane : struct, ILane<TLane>
{
    public const int Line = ScatterLayout.Line;
    public const int HalfLine = Line / 2;

    [MethodImpl(AggressiveInlining)]
    public Powers<TLane> Times(TLane factor) => new(lower * factor, upper * factor);

    [MethodImpl(AggressiveInlining)]
    public void AddTo(ref double sums, nint line)
    {
        (lower + TLane.Load(ref Unsafe.Add(ref sums, line * Line))).Store(ref Unsafe.Add(ref sums, line * Line));
        if (TLane.Count < Line)
        {
            nint half = line * Line + HalfLine;
            (upper + TLane.Load(ref Unsafe.Add(ref sums, half))).Store(ref Unsafe.Add(ref sums, half));
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void AddTo(ref double sums, nint line, TLane factor)
    {
        TLane.MultiplyAdd(lower, factor, TLane.Load(ref Unsafe.Add(ref sums, line * Line)))
            .Store(ref Unsafe.Add(ref sums, line * Line));
        if (TLane.Count < Line)
        {
            nint half = line * Line + HalfLine;
            TLane.MultiplyAdd(upper, factor, TLane.Load(ref Unsafe.Add(ref sums, half)))
                .Store(ref Unsafe.Add(ref sums, half));
        }
    }
}

/// <summary>Raises positions to the powers from some power of the lower half on.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Raiser<TLane>(int power)
    where TLane : struct, ILane<TLane>
{
    // For each bit of a power: −1 where it has the bit, and 1 elsewhere. Since |t| ≤ ½, the greater of this and t, t²
    // or t⁴ is that bit's factor of each power.
    private readonly TLane _first = Floors([1, -1, 1, -1, 1, -1, 1, -1], power);
    private readonly TLane _second = Floors([1, 1, -1, -1, 1, 1, -1, -1], power);
    private readonly TLane _fourth = Floors([1, 1, 1, 1, -1, -1, -1, -1], power);

    [MethodImpl(AggressiveInlining)]
    public Powers<TLane> Of(TLane t)
    {
        TLane square = t * t, fourth = square * square, half = TLane.Max(_first, t) * TLane.Max(_second, square);
        return new(TLane.Count < ScatterLayout.Line ? half : half * TLane.Max(_fourth, fourth), half * fourth);
    }

    [MethodImpl(AggressiveInlining)]
    private static TLane Floors(ReadOnlySpan<double> floors, int power) =>
        TLane.Load(ref Unsafe.AsRef(in floors[power]));
}
