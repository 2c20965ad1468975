using KllrGpu.Sums;

namespace KllrGpu.Backends.Cpu;

/// <summary>A matrix product for one strip of realizations, at the peak rate. One thread owns an instance.</summary>
internal sealed class StripProduct<TLane>
    where TLane : struct, ILane<TLane>
{
    private const int Strip = Realizations.Strip;

    private readonly double[] _discarded = new double[Strip];

    /// <summary>Adds Σ term·input over the rows to each line's sums.</summary>
    /// <param name="inputs">As [row, realization]. They should fit the first cache.</param>
    /// <param name="terms">Holds each sum's terms, one per row, from its entry in <paramref name="lines"/>.</param>
    /// <param name="sums">Holds each sum's realizations, from its entry in <paramref name="lines"/>.</param>
    /// <param name="lines">One entry per sum.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Span<double> inputs, ReadOnlySpan<double> terms, Span<double> sums, ReadOnlySpan<ProductLine> lines)
    {
        for (int line = 0; line < lines.Length; line += 3)
        {
            int second = Math.Min(line + 1, lines.Length - 1), third = Math.Min(line + 2, lines.Length - 1);
            Span<double> a = sums.Slice(lines[line].Sums, Strip);
            Span<double> b = second > line ? sums.Slice(lines[second].Sums, Strip) : _discarded;
            Span<double> c = third > second ? sums.Slice(lines[third].Sums, Strip) : _discarded;
            for (int i = 0; i < Strip; i += 4 * TLane.Count)
            {
                Multiply(
                    inputs.Length / Strip, ref Unsafe.Add(ref MemoryMarshal.GetReference(inputs), i),
                    in terms[lines[line].Terms], in terms[lines[second].Terms], in terms[lines[third].Terms],
                    ref a[i], ref b[i], ref c[i]);
            }
        }
    }

    /// <summary>Three sums by four lanes of realizations: twelve accumulators, which fit sixteen registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Multiply(
        nint rows, ref double inputs, in double termsA, in double termsB, in double termsC, ref double sumsA,
        ref double sumsB, ref double sumsC)
    {
        TLane a0 = TLane.Of(0), a1 = a0, a2 = a0, a3 = a0;
        TLane b0 = a0, b1 = a0, b2 = a0, b3 = a0, c0 = a0, c1 = a0, c2 = a0, c3 = a0;
        for (nint row = 0; row < rows; row++)
        {
            TLane a = TLane.Of(Unsafe.Add(ref Unsafe.AsRef(in termsA), row));
            TLane b = TLane.Of(Unsafe.Add(ref Unsafe.AsRef(in termsB), row));
            TLane c = TLane.Of(Unsafe.Add(ref Unsafe.AsRef(in termsC), row));
            TLane input = TLane.Load(ref inputs);
            TLane.AddProduct(ref a0, a, input);
            TLane.AddProduct(ref b0, b, input);
            TLane.AddProduct(ref c0, c, input);
            input = TLane.Load(ref Unsafe.Add(ref inputs, TLane.Count));
            TLane.AddProduct(ref a1, a, input);
            TLane.AddProduct(ref b1, b, input);
            TLane.AddProduct(ref c1, c, input);
            input = TLane.Load(ref Unsafe.Add(ref inputs, 2 * TLane.Count));
            TLane.AddProduct(ref a2, a, input);
            TLane.AddProduct(ref b2, b, input);
            TLane.AddProduct(ref c2, c, input);
            input = TLane.Load(ref Unsafe.Add(ref inputs, 3 * TLane.Count));
            TLane.AddProduct(ref a3, a, input);
            TLane.AddProduct(ref b3, b, input);
            TLane.AddProduct(ref c3, c, input);
            inputs = ref Unsafe.Add(ref inputs, Strip);
        }

        AddTo(ref sumsA, a0, a1, a2, a3);
        AddTo(ref sumsB, b0, b1, b2, b3);
        AddTo(ref sumsC, c0, c1, c2, c3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(ref double sums, TLane first, TLane second, TLane third, TLane fourth)
    {
        AddTo(ref sums, first);
        AddTo(ref Unsafe.Add(ref sums, TLane.Count), second);
        AddTo(ref Unsafe.Add(ref sums, 2 * TLane.Count), third);
        AddTo(ref Unsafe.Add(ref sums, 3 * TLane.Count), fourth);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(ref double sums, TLane value) => (TLane.Load(ref sums) + value).Store(ref sums);
}

/// <summary>Where one sum's terms start, and where its realizations do.</summary>
internal readonly record struct ProductLine(int Terms, int Sums);
