using KllrGpu.Catalogs.Runs;
using KllrGpu.Cli.Platform;

namespace KllrGpu.Cli.Output;

/// <summary>The program that read standard output, such as <c>head</c>, wants no more of it.</summary>
internal sealed class ReaderGoneException : Exception;

/// <summary>Standard output that says when its reader has gone. The console's stream would write for ever.</summary>
internal sealed class StandardOutput : Stream
{
    private readonly Stream? _console = Posix.WasClosed(Posix.Output) ? null : Console.OpenStandardOutput();
    private bool _readerIsGone;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => Length; set => throw new NotSupportedException(); }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    /// <exception cref="ReaderGoneException">Once. Whatever is written after that is dropped.</exception>
    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (_readerIsGone || buffer.IsEmpty)
        {
            return;
        }

        try
        {
            (_console ?? throw new IOException("It is closed.")).Write(buffer);
        }
        catch (Exception error) when (WriteFault.Of(error) is { } fault)
        {
            throw new IOException($"Cannot write to standard output: {fault}", error);
        }

        if (Posix.HasLostReader(Posix.Output))
        {
            _readerIsGone = true;
            throw new ReaderGoneException();
        }
    }

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
