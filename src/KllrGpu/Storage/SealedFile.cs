using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using KllrGpu.Sharing;

namespace KllrGpu.Storage;

/// <summary>
/// A binary file that proves itself whole: 8 bytes of magic, a 32-bit version, the 32-bit length of a UTF-8 header,
/// the header, <see cref="Arrays.Flatten"/>'s doubles, and the SHA-256 of all that. Numbers are little-endian.
/// </summary>
internal sealed class SealedFile(string magic, string noun, int version)
{
    public const int MagicLength = 8;

    private const int Preamble = MagicLength + 2 * sizeof(int);

    public bool Recognizes(ReadOnlySpan<byte> start) => start.StartsWith(Encoding.ASCII.GetBytes(magic));

    public void Write(Stream stream, string header, double[][] arrays)
    {
        byte[] start =
            [.. Encoding.ASCII.GetBytes(magic), .. new byte[Preamble - MagicLength], .. Encoding.UTF8.GetBytes(header)];
        BinaryPrimitives.WriteInt32LittleEndian(start.AsSpan(MagicLength), version);
        BinaryPrimitives.WriteInt32LittleEndian(start.AsSpan(MagicLength + sizeof(int)), start.Length - Preamble);
        ReadOnlySpan<byte> values = MemoryMarshal.AsBytes(Arrays.Flatten(arrays).AsSpan());
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(start);
        hash.AppendData(values);
        stream.Write(start);
        stream.Write(values);
        stream.Write(hash.GetCurrentHash());
    }

    /// <summary>Checks a file, and hands its header and arrays to a function that may find them invalid.</summary>
    /// <exception cref="CatalogException">It is damaged, is something else, or has a later version.</exception>
    public T Read<T>(Stream stream, Func<string, double[][], T> interpret)
    {
        var start = new byte[Preamble];
        if (stream.ReadAtLeast(start, Preamble, throwOnEndOfStream: false) < MagicLength || !Recognizes(start))
        {
            throw new CatalogException($"This is not a {noun} of kllr.");
        }

        using var copy = new MemoryStream();
        copy.Write(start);
        stream.CopyTo(copy);
        ReadOnlySpan<byte> bytes = copy.GetBuffer().AsSpan(0, (int)copy.Length);
        int end = bytes.Length - SHA256.HashSizeInBytes;
        if (end < Preamble || !bytes[end..].SequenceEqual(SHA256.HashData(bytes[..end])))
        {
            throw new CatalogException($"This {noun} is damaged or cut short: its checksum does not match.");
        }

        int found = BinaryPrimitives.ReadInt32LittleEndian(bytes[MagicLength..]);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(bytes[(MagicLength + sizeof(int))..]);
        if (found > version)
        {
            throw new CatalogException(
                $"This {noun} has format version {found}, and this release reads up to {version}. Upgrade it.");
        }

        try
        {
            bytes = length <= end - Preamble
                ? bytes[Preamble..end]
                : throw new InvalidDataException("its header is too long");
            return interpret(
                Encoding.UTF8.GetString(bytes[..(int)length]),
                Arrays.Unflatten(MemoryMarshal.Cast<byte, double>(bytes[(int)length..])));
        }
        catch (Exception error) when (error is InvalidDataException or System.Text.Json.JsonException or OptionException)
        {
            throw new CatalogException($"This {noun} is not valid: {error.Message.TrimEnd('.')}.", error);
        }
    }
}
