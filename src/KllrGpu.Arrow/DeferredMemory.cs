using System.Buffers;

namespace KllrGpu.Arrow;

/// <summary>
/// Memory that is asked for its span only when it is read. It can so view bytes as numbers, or put off converting a
/// column that a fit may never use.
/// </summary>
internal sealed class DeferredMemory<T> : MemoryManager<T>
{
    private readonly Func<Span<T>> _getSpan;

    private DeferredMemory(Func<Span<T>> getSpan) => _getSpan = getSpan;

    public static ReadOnlyMemory<T> Of(int length, Func<Span<T>> getSpan) =>
        new DeferredMemory<T>(getSpan).CreateMemory(length);

    /// <summary>Values that are all computed when the first is read, and then kept.</summary>
    public static ReadOnlyMemory<T> Computed(int length, Func<int, T> compute)
    {
        var values = new Lazy<T[]>(() => [.. Enumerable.Range(0, length).Select(compute)]);
        return Of(length, () => values.Value);
    }

    public override Span<T> GetSpan() => _getSpan();

    public override MemoryHandle Pin(int elementIndex = 0) => throw new NotSupportedException();

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
    }
}
