namespace KllrGpu.Execution;

/// <summary>Combines the results of two sets of rows. It may reuse either.</summary>
internal delegate double[][] Merge(double[][] first, double[][] second);

/// <summary>
/// Lists of arrays of doubles: the one form in which ranks exchange results, a checkpoint keeps them, and a summary's
/// file holds its cells. See <see cref="IShareable{TResult}"/>.
/// </summary>
internal static class Arrays
{
    public static double[][] Concatenate(double[][] first, double[][] second) =>
        [.. first.Zip(second, (left, right) => (double[])[.. left, .. right])];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddInto(Span<double> sums, ReadOnlySpan<double> more)
    {
        int i = 0;
        for (; i <= more.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(sums[i..]) + new Vector<double>(more[i..])).CopyTo(sums[i..]);
        }

        for (; i < more.Length; i++)
        {
            sums[i] += more[i];
        }
    }

    /// <summary>Several results as one, whose first array holds their lengths.</summary>
    public static double[][] Join(IReadOnlyList<double[][]> results) =>
        [[.. results.Select(result => (double)result.Length)], .. results.SelectMany(result => result)];

    public static double[][][] Separate(double[][] joined)
    {
        var results = new double[joined[0].Length][][];
        int start = 1;
        for (int i = 0; i < results.Length; i++)
        {
            int count = (int)joined[0][i];
            results[i] = joined[start..(start + count)];
            start += count;
        }

        return results;
    }

    /// <summary>The number of arrays, their lengths and then their values, all as little-endian doubles.</summary>
    public static double[] Flatten(double[][] arrays)
    {
        var flat = new double[checked(1 + arrays.Length + arrays.Sum(array => array.Length))];
        flat[0] = arrays.Length;
        int start = 1 + arrays.Length;
        for (int i = 0; i < arrays.Length; i++)
        {
            flat[1 + i] = arrays[i].Length;
            arrays[i].CopyTo(flat, start);
            start += arrays[i].Length;
        }

        return flat;
    }

    /// <exception cref="InvalidDataException">The lengths do not add up.</exception>
    public static double[][] Unflatten(ReadOnlySpan<double> flat)
    {
        var arrays = new double[Length(flat.IsEmpty ? -1 : flat[0], flat.Length - 1)][];
        ReadOnlySpan<double> values = flat[(1 + arrays.Length)..];
        for (int i = 0; i < arrays.Length; i++)
        {
            int length = Length(flat[1 + i], values.Length);
            arrays[i] = values[..length].ToArray();
            values = values[length..];
        }

        return values.IsEmpty ? arrays : throw new InvalidDataException("it is longer than its arrays");

        static int Length(double length, int most) => double.IsInteger(length) && length >= 0 && length <= most
            ? (int)length
            : throw new InvalidDataException("it is shorter than its arrays");
    }

    /// <summary>A hash of what a pass is taken with. It has 52 bits, so that a double holds it.</summary>
    public static double Fingerprint(ReadOnlySpan<double> values, params ReadOnlySpan<double> more)
    {
        ulong hash = 0;
        foreach (ulong bits in MemoryMarshal.Cast<double, ulong>([.. values, .. more]))
        {
            hash = Counts.Key(hash, bits);
        }

        return hash >> 12;
    }

    public static double Fingerprint(string text) => Fingerprint([.. text.Select(letter => (double)letter)]);
}
