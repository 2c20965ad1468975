using System.IO.MemoryMappedFiles;

namespace KllrGpu.Catalogs.Binary;

/// <summary>
/// Records that lie end to end in a file. They are copied in pieces that stay in the core's cache until they are
/// converted. That costs less than the page faults of a mapping, unless the system happens to hold the file in huge
/// pages. Only records wider than a page are mapped, since most of their bytes are then never touched.
/// </summary>
internal sealed class FileRecords(BinaryFile file, long offset, int stride) : RecordStore(stride)
{
    private const int WidestCopied = 4096;
    private const int CopiedBytes = 256 << 10;
    private const int MappedBytes = 16 << 20;

    public override RecordRun Load(long row, long end)
    {
        bool mapped = Stride > WidestCopied;
        int rows = (int)Math.Clamp((mapped ? MappedBytes : CopiedBytes) / Stride, 1, end - row);
        (long start, int bytes) = (offset + (row * Stride), rows * Stride);
        return mapped
            ? new View(file.Map(start, bytes), row, rows, bytes)
            : new BufferRun(file.ReadPooled(start, bytes), row, rows);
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
