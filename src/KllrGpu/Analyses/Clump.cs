using System.Runtime.InteropServices;

namespace KllrGpu.Analyses;

/// <summary>Rows at one scale, which is kept as an offset from a grid point so that it loses no digits.</summary>
internal readonly record struct Clump(double Point, double Offset, double Rows)
{
    public static double[] Flatten(IEnumerable<Clump> clumps) =>
        MemoryMarshal.Cast<Clump, double>([.. clumps]).ToArray();

    public static Clump[] Unflatten(ReadOnlySpan<double> values) => MemoryMarshal.Cast<double, Clump>(values).ToArray();

    public double DistanceFrom(double scale) => Math.Abs(Point - scale + Offset);
}
