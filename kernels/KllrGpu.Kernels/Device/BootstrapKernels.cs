namespace KllrGpu.Kernels.Device;

/// <summary>
/// Draws the counts of one row in four realizations, into [row, four]. Each is the top 16 bits of its double, whose
/// others are 0. Converting integers in the product instead would take an eighth of its double operations.
/// </summary>
internal readonly record struct CountKernel(
    Draw Draw, View<ulong> Keys, int FirstRow, int FirstRealization, int Fours, View<long> Packed) : IKernel
{
    public const int Bits = 16;

    public void Run(int item)
    {
        int row = item / Fours, first = FirstRealization + 4 * (item - row * Fours);
        ulong key = Keys[FirstRow + row];
        Packed[item] = Pack(key, first, 0) | Pack(key, first, 1) | Pack(key, first, 2) | Pack(key, first, 3);
    }

    public static double Unpack(long packed, int place) =>
        BitConverter.Int64BitsToDouble((packed << (Bits * place)) & (-1L << (64 - Bits)));

    private long Pack(ulong key, int first, int place) =>
        BitConverter.DoubleToInt64Bits(Counts.Of(Draw, key, first + place)) >> (Bits * place);
}

/// <summary>
/// Multiplies counts by terms for seven sums and four realizations of one piece, into [piece, sum, realization]. The
/// 28 totals stay in registers. A warp reads consecutive counts, and the same terms.
/// </summary>
internal readonly record struct ProductKernel(
    int Sums, int Slots, int Fours, Pieces Pieces, int FirstRow, View<long> Packed, View<double> Terms,
    View<double> Partial) : IKernel
{
    /// <summary>One response has 7 sums at a point and 21 in a cell, so no tile of theirs is padded.</summary>
    public const int Tile = 7;

    /// <summary>The items of one piece.</summary>
    public int Items => Tiles * Fours;

    private int Tiles => (Sums + Tile - 1) / Tile;

    public void Run(int item)
    {
        int line = item / Fours, four = item - line * Fours, number = line / Tiles;
        int first = (line - number * Tiles) * Tile, last = Sums - 1;
        Piece piece = Pieces[number];
        Strided<View<double>> terms = Pieces.Values(Terms, Slots, number, 0);
        Four a = new(0.0, 0.0, 0.0, 0.0), b = a, c = a, d = a, e = a, f = a, g = a;
        for (int place = 0; place < piece.Count; place++)
        {
            long packed = Packed[(piece.Start - FirstRow + place) * Fours + four];
            var counts = new Four(
                CountKernel.Unpack(packed, 0), CountKernel.Unpack(packed, 1), CountKernel.Unpack(packed, 2),
                CountKernel.Unpack(packed, 3));
            a = a.Plus(counts, terms[first, place]);
            b = b.Plus(counts, terms[Math.Min(first + 1, last), place]);
            c = c.Plus(counts, terms[Math.Min(first + 2, last), place]);
            d = d.Plus(counts, terms[Math.Min(first + 3, last), place]);
            e = e.Plus(counts, terms[Math.Min(first + 4, last), place]);
            f = f.Plus(counts, terms[Math.Min(first + 5, last), place]);
            g = g.Plus(counts, terms[Math.Min(first + 6, last), place]);
        }

        var partial = new Strided<View<double>>(Partial, 4 * (number * Sums * Fours + four), 4 * Fours);
        Store(partial, first, a);
        Store(partial, first + 1, b);
        Store(partial, first + 2, c);
        Store(partial, first + 3, d);
        Store(partial, first + 4, e);
        Store(partial, first + 5, f);
        Store(partial, first + 6, g);
    }

    private void Store(Strided<View<double>> partial, int sum, Four totals)
    {
        if (sum < Sums)
        {
            partial[sum, 0] = totals.A;
            partial[sum, 1] = totals.B;
            partial[sum, 2] = totals.C;
            partial[sum, 3] = totals.D;
        }
    }

    private readonly record struct Four(double A, double B, double C, double D)
    {
        public Four Plus(Four counts, double term) =>
            new(counts.A * term + A, counts.B * term + B, counts.C * term + C, counts.D * term + D);
    }
}
