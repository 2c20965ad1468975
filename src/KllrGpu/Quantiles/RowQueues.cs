namespace KllrGpu.Quantiles;

/// <summary>
/// Rows of one response that wait, by strip and by column. A full queue is worked on in vectors, and its strip's few
/// pages of memory then serve many rows at a time. One thread owns it.
/// </summary>
internal sealed class RowQueues
{
    public const int Capacity = 512;

    /// <summary>A queue's scales, responses and weights, and a line that staggers the cache sets.</summary>
    public const int Size = 3 * Capacity + Prefetch.Line;

    private readonly double[] _values;
    private readonly int[] _lengths;

    public RowQueues(int count)
    {
        (_values, _lengths) = (new double[count * Size], new int[count]);
        Array.Fill(_values, 1);
    }

    /// <summary>Queues the rows from one on, and returns the first that fills its queue, or else the end.</summary>
    /// <param name="rows">The rows. Without weights, those of the queues stay 1.</param>
    /// <param name="queues">The queue of each row, which must exist.</param>
    /// <param name="first">The first row to add.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public int Add(in ResponseRows rows, ReadOnlySpan<int> queues, int first)
    {
        ref double values = ref MemoryMarshal.GetArrayDataReference(_values);
        ref int lengths = ref MemoryMarshal.GetArrayDataReference(_lengths);
        ref int queue = ref MemoryMarshal.GetReference(queues);
        ref double scale = ref MemoryMarshal.GetReference(rows.Scales[..queues.Length]);
        ref double response = ref MemoryMarshal.GetReference(rows.Responses[..queues.Length]);
        ref double weight = ref MemoryMarshal.GetReference(rows.Weights);
        (nint row, nint end, bool hasWeights) = (first, queues.Length, !rows.Weights.IsEmpty);
        for (; row < end; row++)
        {
            nint own = Unsafe.Add(ref queue, row), length = Unsafe.Add(ref lengths, own)++;
            ref double place = ref Unsafe.Add(ref values, own * Size + length);
            place = Unsafe.Add(ref scale, row);
            Unsafe.Add(ref place, Capacity) = Unsafe.Add(ref response, row);
            if (hasWeights)
            {
                Unsafe.Add(ref place, 2 * Capacity) = Unsafe.Add(ref weight, row);
            }

            if (length == Capacity - 1)
            {
                break;
            }
        }

        return (int)row;
    }

    /// <summary>Empties a queue. Its columns have their full capacity, and are valid until rows are added.</summary>
    public ResponseRows Take(int queue, out int count)
    {
        (count, _lengths[queue]) = (_lengths[queue], 0);
        ReadOnlySpan<double> own = _values.AsSpan(queue * Size, Size);
        return new(own[..Capacity], own.Slice(Capacity, Capacity), own.Slice(2 * Capacity, Capacity));
    }
}
