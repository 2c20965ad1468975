using System.Numerics;

namespace KllrGpu.Kernels.Device;

/// <summary>Does nothing but multiply-adds of doubles, so that their rate can be timed.</summary>
internal readonly record struct DoubleRateKernel(int Steps, double Factor, View<double> Sink) : IKernel
{
    public void Run(int item) => MultiplyAdds.Run(Steps, Factor, Factor * item, Sink);
}

/// <summary>The same for floats.</summary>
internal readonly record struct FloatRateKernel(int Steps, float Factor, View<float> Sink) : IKernel
{
    public void Run(int item) => MultiplyAdds.Run(Steps, Factor, Factor * item, Sink);
}

internal static class MultiplyAdds
{
    /// <summary>The chains of a thread. They are independent, so none waits for the result of another.</summary>
    public const int PerStep = 8;

    /// <summary>The factor must lie between 0 and 1. Each chain then settles on a small positive number.</summary>
    public static void Run<T>(int steps, T factor, T start, View<T> sink)
        where T : unmanaged, IAdditionOperators<T, T, T>, IMultiplyOperators<T, T, T>, IComparisonOperators<T, T, bool>
    {
        T a = start, b = a + factor, c = b + factor, d = c + factor;
        T e = d + factor, f = e + factor, g = f + factor, h = g + factor;
        for (int step = 0; step < steps; step++)
        {
            (a, b, c, d) = (a * factor + factor, b * factor + factor, c * factor + factor, d * factor + factor);
            (e, f, g, h) = (e * factor + factor, f * factor + factor, g * factor + factor, h * factor + factor);
        }

        // This is never so, but the compiler cannot know that, and has to keep the loop.
        T total = a + b + c + d + e + f + g + h;
        if (total < factor)
        {
            sink[0] = total;
        }
    }
}
