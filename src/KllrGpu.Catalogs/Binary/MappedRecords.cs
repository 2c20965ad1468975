using System.IO.MemoryMappedFiles;

namespace KllrGpu.Catalogs.Binary;

/// <summary>
/// Records that lie end to end in a file. Each run is a view of its own, so that neither the resident set nor the
/// page tables grow with the file.
/// </summary>
internal sealed class MappedRecords(BinaryFile file, long offset, int stride) : RecordStore(stride)
{
    public override RecordRun Load(long row, long end)
    {
        int rows = (int)Math.Clamp(RunBytes / Stride, 1, end - row);
        return new View(file.Map(offset + (row * Stride), rows * Stride), row, rows, rows * Stride);
    }

    private sealed class View(MemoryMappedViewAccessor view, long firstRow, int rows, int bytes)
        : RecordRun(firstRow, rows)
    {
        public override unsafe ReadOnlySpan<byte> Bytes
        {
            get
            {
                ObjectDisposedException.ThrowIf(view.SafeMemoryMappedViewHandle.IsClosed, this);
                return new((byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle() + view.PointerOffset, bytes);
            }
        }

        public override void Dispose() => view.Dispose();
    }
}
