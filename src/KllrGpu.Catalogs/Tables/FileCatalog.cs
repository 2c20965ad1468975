using KllrGpu.Data;

namespace KllrGpu.Catalogs.Tables;

/// <summary>Files end to end. A pass opens each when it gets there.</summary>
internal sealed class FileCatalog : Catalog
{
    /// <summary>The most files that are opened to guess at the length of all.</summary>
    private const int SampledFiles = 8;

    private readonly SourceFile[] _files;
    private readonly CatalogOptions _options;
    private readonly Lazy<long?> _rowCount;
    private readonly Lazy<long> _estimatedRows;

    public FileCatalog(SourceFile[] files, CatalogOptions options)
    {
        _files = files;
        _options = string.IsNullOrWhiteSpace(options.Where) ? options with { Where = null } : options;
        _rowCount = new(CountRows);
        _estimatedRows = new(EstimateRows);
    }

    public override long? RowCount => _rowCount.Value;

    /// <summary>Rows that the filter rejects are included.</summary>
    internal override long EstimatedRows => _estimatedRows.Value;

    internal override IEnumerable<Chunk> Read(ReadRequest request)
    {
        var binder = new TableBinder(request.Columns, _options);
        double total = Math.Max(1, Bytes(_files, request.Cancellation)), done = 0;
        for (int index = 0; index < _files.Length; index++)
        {
            request.Cancellation.ThrowIfCancellationRequested();
            long length = _files[index].Length(request.Cancellation);
            using var shared = new SharedFile(_files[index], request.Cancellation);
            if (binder.Bind(shared.File, _files[index].Name) is { } bound)
            {
                foreach (Chunk stored in bound.Table.Read(bound.Fields, request.Threads, request.Cancellation))
                {
                    yield return new EvaluatedChunk(stored, bound, shared.Share())
                    {
                        File = index,
                        Progress = (done + (stored.Progress * length)) / total,
                    };
                }
            }

            done += length;
        }

        binder.Finish();
    }

    internal override string DescribeRow(int file, long row) => $"row {row} (counting from 0) of {_files[file].Name}";

    private static double Bytes(SourceFile[] files, CancellationToken cancellation)
    {
        double bytes = 0;
        foreach (SourceFile file in files)
        {
            bytes += file.Length(cancellation);
        }

        return bytes;
    }

    private long? CountRows()
    {
        long? rows = _options.Where is null ? 0 : null;
        for (int index = 0; index < _files.Length && rows is not null; index++)
        {
            using ITableFile file = _files[index].Open(CancellationToken.None);
            rows += TableChoice.Candidates(file, _files[index].Name, _options.Table) is [var table]
                ? RowCounts.Stated(table)
                : null;
        }

        return rows;
    }

    private long EstimateRows()
    {
        var sample = new SourceFile[Math.Min(_files.Length, SampledFiles)];
        double rows = 0;
        for (int index = 0; index < sample.Length; index++)
        {
            SourceFile source = sample[index] = _files[index * _files.Length / sample.Length];
            using ITableFile file = source.Open(CancellationToken.None);
            rows += TableChoice.Candidates(file, source.Name, _options.Table).Max(RowCounts.Estimated);
        }

        return (long)Math.Round(rows * (Bytes(_files, default) / Math.Max(1, Bytes(sample, default))));
    }
}
