using System.Security.Cryptography;
using System.Text;
using KllrGpu.Data;
using KllrGpu.Execution;
using KllrGpu.Storage;

namespace KllrGpu.Catalogs.Runs;

/// <summary>The files that a command reads: a catalog, or summaries of one.</summary>
internal sealed class Input(StoredCatalog source)
{
    public StoredCatalog Source => source;

    /// <summary>The files that the names stand for.</summary>
    public IReadOnlyList<string> Files { get; } = CatalogFile.Expand(source.Files);

    public Catalog Catalog => field ??= CatalogFile.Open(source.Files, CatalogOptions.Of(source));

    /// <summary>Whether the first file is a summary. A pipe is not looked into, since that would consume it.</summary>
    public bool HoldsSummaries =>
        StartsAsSummary(Files[0]) || Files[0].EndsWith(".kllr", StringComparison.OrdinalIgnoreCase);

    /// <summary>Reads a file, and names it in any refusal.</summary>
    public static T Reading<T>(string path, Func<Stream, T> read)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            return read(file);
        }
        catch (KllrException error)
        {
            throw new CatalogException($"{path}: {error.Message}", error);
        }
    }

    public static bool StartsAsSummary(string path)
    {
        if (Stored(path) is not { Length: >= SealedFile.MagicLength })
        {
            return false;
        }

        Span<byte> start = stackalloc byte[SealedFile.MagicLength];
        using FileStream file = File.OpenRead(path);
        file.ReadExactly(start);
        return SummaryFile.Format.Recognizes(start);
    }

    /// <summary>A hash of the files' names and sizes, or <paramref name="exactly"/> of paths and times too.</summary>
    public string Fingerprint(bool exactly)
    {
        string listing = string.Join('\n', Files.Select(Describe));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(listing)));

        string Describe(string path) => Stored(path) switch
        {
            null => path,
            var file when exactly => $"{file.FullName} {file.Length} {file.LastWriteTimeUtc.Ticks}",
            var file => $"{Path.GetFileName(path)} {file.Length}",
        };
    }

    /// <summary>Refuses a pipe, which gives its rows only once and to one process.</summary>
    public void RequireStored(string flag)
    {
        if (Files.FirstOrDefault(IsPipe) is { } pipe)
        {
            throw new OptionException(flag, $"'{pipe}' is a pipe, and this needs files.");
        }
    }

    /// <summary>All the summaries as one. Unless <paramref name="partial"/>, every shard must be there.</summary>
    public Summary MergeSummaries(bool partial, CancellationToken cancellation)
    {
        if (source is not { Table: null, Where: null, Missing: [], MissingWords: null })
        {
            throw new OptionException(
                null, "A summary does not hold the rows. Give --table, --where and --missing to 'kllr summarize'.");
        }

        Summary merged = Reading(Files[0], Summary.Load);
        foreach (string path in Files.Skip(1))
        {
            cancellation.ThrowIfCancellationRequested();
            Reading(path, stream =>
            {
                merged.Merge(Summary.Load(stream));
                return merged;
            });
        }

        return !partial && merged.Shards?.Shortfall() is { } shortfall
            ? throw new CatalogException($"{shortfall} Make them, or go without them with --partial.")
            : merged;
    }

    /// <summary>The file that a path leads to, through any links, or null if there is none.</summary>
    private static FileInfo? Stored(string path)
    {
        if (path == "-" || !File.Exists(path))
        {
            return null;
        }

        FileInfo file = File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new FileInfo(path);
        return file.Exists ? file : null;
    }

    private static bool IsPipe(string path) => path == "-" || (Stored(path) is null or { Length: 0 } && !CanSeek(path));

    private static bool CanSeek(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return file.CanSeek;
    }
}
