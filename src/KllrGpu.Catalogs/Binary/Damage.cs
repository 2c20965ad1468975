using System.Diagnostics.CodeAnalysis;

namespace KllrGpu.Catalogs.Binary;

/// <summary>
/// Parsers throw only the cause of a fault, or overflow. <see cref="BinaryFile.Guard{T}"/> adds the file and the place.
/// </summary>
internal static class Damage
{
    public static void Unless([DoesNotReturnIf(false)] bool isSound, string cause)
    {
        if (!isSound)
        {
            throw Of(cause);
        }
    }

    public static InvalidDataException Of(string cause) => new($"the file is corrupt: {cause}");

    public static bool IsFault(Exception error) => error is InvalidDataException or OverflowException;

    public static string Cause(Exception error) =>
        error is OverflowException ? "a size or address is out of range" : error.Message.TrimEnd('.');
}
