namespace KllrGpu.Kernels.Device;

/// <summary>
/// The terms of a launch, with their slices. A line is one sum of one piece, and has one unit. Slices lie as
/// [line, place within the piece].
/// </summary>
internal readonly record struct TermLines(
    int Sums, int Slots, Pieces Pieces, View<double> Terms, View<double> Units, View<SlicedTerm> Slices)
{
    public Piece PieceOf(int line) => Pieces[line / Sums];

    public Strided<View<double>> TermsOf(int line) => Pieces.Values(Terms, Slots, line / Sums, 0).Line(line % Sums);
}

/// <summary>Finds the unit of one line.</summary>
internal readonly record struct UnitKernel(TermLines Lines) : IKernel
{
    public void Run(int item)
    {
        Strided<View<double>> terms = Lines.TermsOf(item);
        double size = 0.0;
        for (int place = 0, count = Lines.PieceOf(item).Count; place < count; place++)
        {
            size += Math.Abs(terms[place]);
        }

        Lines.Units[item] = SlicedTerm.UnitFor(size);
    }
}

/// <summary>Cuts one term into its slices.</summary>
internal readonly record struct SliceKernel(TermLines Lines) : IKernel
{
    public void Run(int item)
    {
        int line = item / Lines.Pieces.Size, place = item - line * Lines.Pieces.Size;
        if (place < Lines.PieceOf(line).Count)
        {
            Lines.Slices[item] = SlicedTerm.Of(Lines.TermsOf(line)[place], Lines.Units[line]);
        }
    }
}

/// <summary>Draws the counts of one row in eight realizations, into [row, eight].</summary>
internal readonly record struct SmallCountKernel(
    Draw Draw, View<ulong> Keys, int FirstRow, int FirstRealization, int Eights, View<int> Packed) : IKernel
{
    public const int Bits = 4;

    public void Run(int item)
    {
        int row = item / Eights, first = FirstRealization + 8 * (item - row * Eights), packed = 0;
        ulong key = Keys[FirstRow + row];
        for (int place = 0; place < 8; place++)
        {
            packed |= Counts.Of(Draw, key, first + place) << (Bits * place);
        }

        Packed[item] = packed;
    }

    public static int Unpack(int packed, int place) => (packed >> (Bits * place)) & ((1 << Bits) - 1);
}

/// <summary>
/// Does the work of <see cref="ProductKernel"/> in floats, for two sums and eight realizations of one piece. The 80
/// totals stay in registers. A sum that the slices cannot give accurately is taken again in doubles.
/// </summary>
internal readonly record struct SlicedProductKernel(
    TermLines Lines, int Eights, int FirstRow, View<int> Packed, View<double> Partial) : IKernel
{
    public const int Tile = 2;

    /// <summary>The items of one piece.</summary>
    public int Items => Tiles * Eights;

    private int Tiles => (Lines.Sums + Tile - 1) / Tile;

    public void Run(int item)
    {
        int tile = item / Eights, eight = item - tile * Eights, number = tile / Tiles;
        int first = number * Lines.Sums + (tile - number * Tiles) * Tile;
        int second = Math.Min(first + 1, (number + 1) * Lines.Sums - 1);
        Piece piece = Lines.Pieces[number];
        int counts = (piece.Start - FirstRow) * Eights + eight;
        var zero = new SlicedSum(0f, 0f, 0f, 0f, 0f);
        Four a = new(zero, zero, zero, zero), b = a, c = a, d = a;
        for (int place = 0; place < piece.Count; place++)
        {
            int packed = Packed[counts + place * Eights];
            SlicedTerm one = Lines.Slices[first * Lines.Pieces.Size + place];
            SlicedTerm other = Lines.Slices[second * Lines.Pieces.Size + place];
            a = a.Plus(packed, 0, one);
            b = b.Plus(packed, 4, one);
            c = c.Plus(packed, 0, other);
            d = d.Plus(packed, 4, other);
        }

        Store(first, 8 * eight, a);
        Store(first, 8 * eight + 4, b);
        Store(second, 8 * eight, c);
        Store(second, 8 * eight + 4, d);
        for (int value = 0; value < 8 * (second - first + 1); value++)
        {
            int line = first + value / 8, at = 8 * (line * Eights + eight) + value % 8;
            if (double.IsNaN(Partial[at]))
            {
                Partial[at] = InDoubles(Lines.TermsOf(line), piece.Count, counts, value % 8);
            }
        }
    }

    private void Store(int line, int realization, Four sums)
    {
        int at = 8 * line * Eights + realization;
        double unit = Lines.Units[line];
        Partial[at] = sums.A.Total(unit);
        Partial[at + 1] = sums.B.Total(unit);
        Partial[at + 2] = sums.C.Total(unit);
        Partial[at + 3] = sums.D.Total(unit);
    }

    private double InDoubles(Strided<View<double>> terms, int rows, int counts, int realization)
    {
        double total = 0.0;
        for (int place = 0; place < rows; place++)
        {
            total += SmallCountKernel.Unpack(Packed[counts + place * Eights], realization) * terms[place];
        }

        return total;
    }

    private readonly record struct Four(SlicedSum A, SlicedSum B, SlicedSum C, SlicedSum D)
    {
        public Four Plus(int packed, int first, SlicedTerm term) => new(
            A.Plus(SmallCountKernel.Unpack(packed, first), term),
            B.Plus(SmallCountKernel.Unpack(packed, first + 1), term),
            C.Plus(SmallCountKernel.Unpack(packed, first + 2), term),
            D.Plus(SmallCountKernel.Unpack(packed, first + 3), term));
    }
}
