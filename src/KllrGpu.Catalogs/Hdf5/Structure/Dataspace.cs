using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Hdf5.Structure;

/// <summary>The shape of a dataset or attribute. A single value has no axes.</summary>
/// <param name="Axes">The length of each axis.</param>
/// <param name="MaxAxes">The length to which each may grow, or <see cref="Cursor.Undefined"/> for no limit.</param>
internal sealed record Dataspace(long[] Axes, long[] MaxAxes)
{
    public static Dataspace Parse(Cursor message)
    {
        int version = message.Version(1, 2, "dataspace");
        int rank = message.Byte();
        bool hasMaxima = (message.Byte() & 1) != 0;
        message.Skip(version == 1 ? 5 : 1);
        long[] axes = [.. Enumerable.Range(0, rank).Select(_ => message.Length())];
        long[] maxima = hasMaxima
            ? [.. axes.Select(_ => message.UnsignedOrUndefined(message.Container.LengthBytes))]
            : axes;
        Damage.Unless(
            axes.Zip(maxima, (axis, max) => max == Cursor.Undefined || axis <= max).All(fits => fits),
            "an axis is longer than its maximum");
        return new Dataspace(axes, maxima);
    }
}
