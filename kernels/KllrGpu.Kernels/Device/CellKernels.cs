namespace KllrGpu.Kernels.Device;

/// <summary>
/// The cells of a summary and the points that they are added to. A piece is some cells and one point.
/// </summary>
internal readonly record struct CellsAndPoints(
    TransferShape Shape, Window Window, View<int> Table, View<double> Cells, View<double> Points, Pieces Pieces,
    View<double> Coefficients)
{
    public Transfer<View<double>, View<int>> Transfer => new(Shape, Window, Table);

    public Strided<View<double>> Point(int piece) => new(Points, Pieces[piece].Frame * Shape.Model.FrameSize);

    public Strided<View<double>> CoefficientsOf(int piece, int place) =>
        Pieces.Values(Coefficients, Shape.Coefficients, piece, place);
}

/// <summary>
/// Evaluates the kernel's polynomial on one cell for one point, and the change of frame between them.
/// </summary>
internal readonly record struct CoefficientKernel(CellsAndPoints Work) : IKernel
{
    public void Run(int item)
    {
        int number = item / Work.Pieces.Size, place = item - number * Work.Pieces.Size;
        Piece piece = Work.Pieces[number];
        if (place < piece.Count)
        {
            var cell = new Strided<View<double>>(Work.Cells, (piece.Start + place) * Work.Shape.Model.FrameSize);
            Work.Transfer.Prepare(Work.Point(number), cell, Work.CoefficientsOf(number, place));
        }
    }
}

/// <summary>Adds up the cells of one piece in one realization, into [piece, sum, realization].</summary>
internal readonly record struct CombineKernel(
    CellsAndPoints Work, View<double> CellSums, int SumsOfCell, int CellStride, int FirstRealization, int Sums,
    int Stride, View<double> Partial) : IKernel
{
    public void Run(int item)
    {
        int number = item / Stride, realization = item - number * Stride;
        Piece piece = Work.Pieces[number];
        var partial = new Strided<View<double>>(Partial, number * Sums * Stride + realization, Stride);
        for (int sum = 0; sum < Sums; sum++)
        {
            partial[sum] = 0.0;
        }

        realization += Frame.OwnRealization(Work.Point(number)[Frame.Realization], FirstRealization);
        for (int place = 0; place < piece.Count; place++)
        {
            var cell = new Strided<View<double>>(
                CellSums, (piece.Start + place) * SumsOfCell * CellStride + realization, CellStride);
            Work.Transfer.Apply<Scalar>(Work.CoefficientsOf(number, place), cell, partial, 1);
        }
    }
}
