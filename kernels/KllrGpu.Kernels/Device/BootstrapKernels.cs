namespace KllrGpu.Kernels.Device;

/// <summary>Draws the counts of one row in four realizations, a byte each, into [row, four].</summary>
internal readonly record struct CountKernel(
    Draw Draw, View<ulong> Keys, int FirstRow, int FirstRealization, int Fours, View<uint> Packed) : IKernel
{
    public void Run(int item)
    {
        int row = item / Fours, first = FirstRealization + 4 * (item - row * Fours);
        ulong key = Keys[FirstRow + row];
        Packed[item] = (uint)(Counts.Of(Draw, key, first) | (Counts.Of(Draw, key, first + 1) << 8)
            | (Counts.Of(Draw, key, first + 2) << 16) | (Counts.Of(Draw, key, first + 3) << 24));
    }
}

/// <summary>
/// Multiplies counts by terms for eight sums and four realizations of one piece, into [piece, sum, realization]. The
/// 32 totals stay in registers. A warp reads consecutive counts, and the same terms.
/// </summary>
internal readonly record struct ProductKernel(
    int Sums, int Slots, int Fours, Pieces Pieces, int FirstRow, View<uint> Packed, View<double> Terms,
    View<double> Partial) : IKernel
{
    private const int Tile = 8;

    /// <summary>The items of one piece.</summary>
    public int Items => Tiles * Fours;

    private int Tiles => (Sums + Tile - 1) / Tile;

    public void Run(int item)
    {
        int line = item / Fours, four = item - line * Fours, number = line / Tiles;
        int first = (line - number * Tiles) * Tile, last = Sums - 1;
        Piece piece = Pieces[number];
        Strided<View<double>> terms = Pieces.Values(Terms, Slots, number, 0);
        Four a = new(0.0, 0.0, 0.0, 0.0), b = a, c = a, d = a, e = a, f = a, g = a, h = a;
        for (int place = 0; place < piece.Count; place++)
        {
            int packed = (int)Packed[(piece.Start - FirstRow + place) * Fours + four];
            var counts = new Four(packed & 255, (packed >> 8) & 255, (packed >> 16) & 255, packed >> 24);
            a = a.Plus(counts, terms[first, place]);
            b = b.Plus(counts, terms[Math.Min(first + 1, last), place]);
            c = c.Plus(counts, terms[Math.Min(first + 2, last), place]);
            d = d.Plus(counts, terms[Math.Min(first + 3, last), place]);
            e = e.Plus(counts, terms[Math.Min(first + 4, last), place]);
            f = f.Plus(counts, terms[Math.Min(first + 5, last), place]);
            g = g.Plus(counts, terms[Math.Min(first + 6, last), place]);
            h = h.Plus(counts, terms[Math.Min(first + 7, last), place]);
        }

        var partial = new Strided<View<double>>(Partial, 4 * (number * Sums * Fours + four), 4 * Fours);
        Store(partial, first, a);
        Store(partial, first + 1, b);
        Store(partial, first + 2, c);
        Store(partial, first + 3, d);
        Store(partial, first + 4, e);
        Store(partial, first + 5, f);
        Store(partial, first + 6, g);
        Store(partial, first + 7, h);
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
