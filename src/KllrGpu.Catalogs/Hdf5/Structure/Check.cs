using System.Diagnostics.CodeAnalysis;

namespace KllrGpu.Catalogs.Hdf5.Structure;

/// <summary>
/// Parsers throw only the cause of a fault. <see cref="Container.Guard{T}"/> adds the file and the place.
/// </summary>
internal static class Check
{
    public static void That([DoesNotReturnIf(false)] bool condition, string otherwise)
    {
        if (!condition)
        {
            throw Corrupt(otherwise);
        }
    }

    public static InvalidDataException Corrupt(string cause) => new($"the file is corrupt: {cause}");

    public static bool IsFault(Exception error) => error is InvalidDataException or OverflowException;

    public static string Cause(Exception error) =>
        error is OverflowException ? "a size or address is out of range" : error.Message.TrimEnd('.');

    /// <summary>The product of the lengths of axes.</summary>
    /// <exception cref="OverflowException">It does not fit.</exception>
    public static long Product(IEnumerable<long> axes) => axes.Aggregate(1L, (total, axis) => checked(total * axis));
}
