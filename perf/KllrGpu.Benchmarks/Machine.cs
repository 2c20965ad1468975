using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using KllrGpu.Backends.Cpu;
using KllrGpu.Kernels;

namespace KllrGpu.Benchmarks;

/// <summary>What this machine is, and the most that it can do.</summary>
internal static class Machine
{
    private const int Steps = 50_000_000;
    private const int Chains = 12;

    public static string Description =>
        $"{File.ReadLines("/proc/cpuinfo").First(line => line.Contains("model name")).Split(": ")[1]}, "
        + $"{Environment.ProcessorCount} cores, {CpuBackend.WidestBits}-bit vectors; "
        + $"{RuntimeInformation.OSDescription}; {RuntimeInformation.FrameworkDescription}";

    /// <summary>Multiply-adds per second on all cores, from registers.</summary>
    public static double PeakRate()
    {
        Func<double, double> spin = CpuBackend.WidestBits switch
        {
            512 => Spin<Lane512>,
            256 => Spin<Lane256>,
            _ => Spin<Lane128>,
        };
        double seconds = Shell.LeastTimes(5, () => Parallel.For(0, Environment.ProcessorCount, i => spin(i + 0.5)))[0];
        return (double)Steps * Chains * CpuBackend.WidestBits / 64 * Environment.ProcessorCount / seconds;
    }

    /// <summary>Adds up two arrays on all cores: the least that any fit must do.</summary>
    public static void Read(double[] x, double[] y)
    {
        int threads = Environment.ProcessorCount, share = x.Length / threads;
        var sums = new double[threads];
        Parallel.For(0, threads, i => sums[i] = Sum(x.AsSpan(i * share, share), y.AsSpan(i * share, share)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Sum(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ReadOnlySpan<Vector<double>> first = MemoryMarshal.Cast<double, Vector<double>>(x);
        ReadOnlySpan<Vector<double>> second = MemoryMarshal.Cast<double, Vector<double>>(y);
        Vector<double> sum = default;
        for (int i = 0; i < first.Length; i++)
        {
            sum += first[i] + second[i];
        }

        return Vector.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Spin<T>(double seed)
        where T : struct, ILane<T>
    {
        T x = T.Of(seed), y = T.Of(1e-9);
        T a = x + y, b = a + y, c = b + y, d = c + y, e = d + y, f = e + y;
        T g = f + y, h = g + y, i = h + y, j = i + y, k = j + y, l = k + y;
        for (int step = 0; step < Steps; step++)
        {
            (a, b, c) = (T.MultiplyAdd(x, y, a), T.MultiplyAdd(x, y, b), T.MultiplyAdd(x, y, c));
            (d, e, f) = (T.MultiplyAdd(x, y, d), T.MultiplyAdd(x, y, e), T.MultiplyAdd(x, y, f));
            (g, h, i) = (T.MultiplyAdd(x, y, g), T.MultiplyAdd(x, y, h), T.MultiplyAdd(x, y, i));
            (j, k, l) = (T.MultiplyAdd(x, y, j), T.MultiplyAdd(x, y, k), T.MultiplyAdd(x, y, l));
        }

        var lanes = new double[T.Count];
        (a + b + c + d + e + f + g + h + i + j + k + l).Store(ref lanes[0]);
        return lanes[0];
    }
}
