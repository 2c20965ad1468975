using ILGPU;
using ILGPU.Runtime;
using KllrGpu.Kernels.Device;

namespace KllrGpu.Backends.Device;

/// <summary>Device memory that is allocated on first use, and again only to grow.</summary>
internal sealed class DeviceArray<T>(DeviceSession session) : IDisposable
    where T : unmanaged
{
    private MemoryBuffer1D<T, Stride1D.Dense>? _buffer;

    public View<T> View => new(_buffer!.View);

    /// <summary>Makes room, losing the contents. No queued kernel may be using them.</summary>
    public View<T> Reserve(long length)
    {
        if (_buffer is null || _buffer.Length < length)
        {
            Dispose();
            _buffer = session.Allocate<T>(Math.Max(1, length));
        }

        return View;
    }

    public View<T> Zero(AcceleratorStream stream, long length)
    {
        Reserve(length);
        _buffer!.MemSetToZero(stream);
        return View;
    }

    /// <summary>Returns when the values have been copied.</summary>
    public View<T> Upload(AcceleratorStream stream, ReadOnlySpan<T> values)
    {
        Reserve(values.Length);
        if (!values.IsEmpty)
        {
            _buffer!.View.BaseView.SubView(0, values.Length).CopyFromCPU(stream, values);
        }

        return View;
    }

    /// <summary>Waits for the stream, and copies the first values.</summary>
    public void Download(AcceleratorStream stream, Span<T> values)
    {
        if (!values.IsEmpty)
        {
            _buffer!.View.BaseView.SubView(0, values.Length).CopyToCPU(stream, values);
        }
    }

    public void Dispose()
    {
        _buffer?.Dispose();
        _buffer = null;
    }
}
