namespace KllrGpu.Kernels.Device;

/// <summary>Rows as [column, row], with a stride between columns, and the key of each.</summary>
internal readonly record struct DeviceRows(View<double> Values, int Stride, View<ulong> Keys)
{
    public Strided<View<double>> this[int row] => new(Values, row, Stride);
}

/// <summary>Moves one row to its place among the rows of its cell.</summary>
internal readonly record struct SortKernel(int Columns, DeviceRows From, View<int> Places, DeviceRows To) : IKernel
{
    public void Run(int item)
    {
        int place = Places[item];
        To.Keys[place] = From.Keys[item];
        for (int column = 0; column < Columns; column++)
        {
            To[place][column] = From[item][column];
        }
    }
}

/// <summary>Evaluates the weight and the terms of one row of one piece.</summary>
internal readonly record struct TermKernel(
    TermShape Shape, Window Window, View<int> Program, View<double> Frames, DeviceRows Rows, Pieces Pieces,
    View<double> Terms) : IKernel
{
    public void Run(int item)
    {
        int number = item / Pieces.Size, place = item - number * Pieces.Size;
        Piece piece = Pieces[number];
        if (place < piece.Count)
        {
            var terms = new Terms<View<double>, View<int>>(Shape, Window, Program);
            var frame = new Strided<View<double>>(Frames, piece.Frame * Shape.Model.FrameSize);
            Strided<View<double>> slots = Pieces.Values(Terms, Shape.Slots, number, place);
            terms.Weigh<Scalar>(frame, Rows[piece.Start + place], 1, slots);
            if (frame[Frame.Realization] >= 0.0)
            {
                slots[SumIndex.KernelSum] *=
                    Counts.Of(Draw.Poisson, Rows.Keys[piece.Start + place], (int)frame[Frame.Realization]);
            }

            terms.Multiply<Scalar>(1, slots);
        }
    }
}

/// <summary>Adds every <see cref="Shares"/>th term of one sum of one piece, into [piece, sum, share].</summary>
internal readonly record struct ReduceKernel(
    int Sums, int Slots, Pieces Pieces, View<double> Terms, View<double> Partial)
    : IKernel
{
    /// <summary>Eight neighbouring threads read one whole memory transaction.</summary>
    public const int Shares = 8;

    public void Run(int item)
    {
        int line = item / Shares, number = line / Sums, sum = line - number * Sums, count = Pieces[number].Count;
        Strided<View<double>> terms = Pieces.Values(Terms, Slots, number, 0);
        double total = 0.0;
        for (int place = item - line * Shares; place < count; place += Shares)
        {
            total += terms[sum, place];
        }

        Partial[item] = total;
    }
}

/// <summary>Adds one value of the pieces of one run to its target, in order.</summary>
internal readonly record struct FoldKernel(
    int Values, View<PieceRun> Runs, int FirstRun, View<double> Partial, View<double> Totals) : IKernel
{
    public void Run(int item)
    {
        int number = item / Values, value = item - number * Values;
        PieceRun run = Runs[FirstRun + number];
        double total = 0.0;
        for (int piece = run.First; piece < run.First + run.Count; piece++)
        {
            total += Partial[piece * Values + value];
        }

        Totals[run.Target * Values + value] += total;
    }
}
