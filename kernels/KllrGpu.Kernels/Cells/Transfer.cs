using System.Runtime.CompilerServices;

namespace KllrGpu.Kernels;

/// <summary>
/// The layout of a program that expands sums in one frame in those of another, and of its coefficients. Each
/// variable of the target is a linear form in those of the source, so each product is a polynomial in them.
/// </summary>
/// <param name="Model">The regression.</param>
/// <param name="Sources">The number of source sums that the expansion reads.</param>
/// <param name="Entries">The number of pairs of a target and a source sum that have a coefficient.</param>
/// <param name="Steps">The number of products that give the coefficients.</param>
/// <param name="Raised">The highest m for which k·uᵐ has a polynomial, as it does above degree 1.</param>
/// <param name="KernelTerms">The terms of each polynomial that the cells have powers of t for: all, or 1.</param>
/// <param name="Faint">A cell is left out if its kernel is no more than this.</param>
internal readonly record struct TransferShape(
    Model Model, int Sources, int Entries, int Steps, int Raised = 0, int KernelTerms = 1, double Faint = 0)
{
    /// <summary>Coefficients: the constant 1, after the polynomials for k and k².</summary>
    public const int Unit = 2 * KernelPolynomial.Terms;

    /// <summary>Table: the values per source. See <see cref="Source"/>.</summary>
    public const int SourceSize = 4;

    public int Coefficients => Kernel(Raised + 2);

    public int TableLength => Step(Steps);

    /// <summary>Coefficients: the constant part of an offset u.</summary>
    public static int OffsetShift(int regressor) => Unit + 2 + regressor;

    /// <summary>Coefficients: the multiple of the source's first offset that is in the target's.</summary>
    public static int OffsetFactor => Unit + 1;

    /// <summary>Table: the place of a source sum, its kernel polynomial, its first entry and its last plus 1.</summary>
    public static int Source(int source) => SourceSize * source;

    /// <summary>Coefficients: the constant part of a residual z.</summary>
    public int ResidualShift(int response) => OffsetShift(Model.Regressors) + response * (1 + Model.Regressors);

    /// <summary>Coefficients: the multiple of one of the source's offsets that is in a residual.</summary>
    public int SlopeDifference(int response, int regressor) => ResidualShift(response) + 1 + regressor;

    /// <summary>Coefficients: that of an entry.</summary>
    public int Entry(int entry) => ResidualShift(Model.Responses) + entry;

    /// <summary>Coefficients: the polynomial of a number, which is 0 for k, 1 for k², and 1 + m for k·uᵐ.</summary>
    public int Kernel(int number) =>
        number < 2 ? number * KernelPolynomial.Terms : Entry(Entries) + (number - 2) * KernelPolynomial.Terms;

    /// <summary>Table: the target sum of an entry.</summary>
    public int Target(int entry) => Source(Sources) + entry;

    /// <summary>Table: the coefficient that a step adds to, then the two that it multiplies.</summary>
    public int Step(int step) => Target(Entries) + 3 * step;
}

/// <summary>Adds the sums of a cell to those of a grid point, or of another cell.</summary>
internal readonly struct Transfer<TDoubles, TInts>(TransferShape shape, Window window, TInts table)
    where TDoubles : struct, IBuffer<double>
    where TInts : struct, IBuffer<int>
{
    private readonly TransferShape _shape = shape;
    private readonly TInts _table = table;

    /// <summary>Whether the kernel is a polynomial on each cell, and not just 1.</summary>
    public bool IsWeighted => window == Window.Gaussian || _shape.Raised > 0;

    /// <summary>
    /// A row's scale is this, plus the <see cref="Factor"/> times t. Where all rows share one scale, using that instead
    /// of t keeps the variance of the scale exactly 0.
    /// </summary>
    public static double Centre(Strided<TDoubles> cell) =>
        cell[Frame.High] <= cell[Frame.Low] ? cell[Frame.Low] : cell[Frame.Scale];

    public static double Factor(Strided<TDoubles> cell) =>
        cell[Frame.High] <= cell[Frame.Low] ? 0.0 : cell[Frame.Width];

    /// <summary>Stores the coefficients from a cell to a target, or 0 as the unit if it has no weight there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare(Strided<TDoubles> target, Strided<TDoubles> cell, Strided<TDoubles> coefficients)
    {
        coefficients[TransferShape.Unit] = 0.0;
        if (Reaches(target, cell))
        {
            PrepareKernel(target, cell, coefficients);
            PrepareMove(target, cell, coefficients);
        }
    }

    /// <summary>Whether a cell has weight. The edges of top-hats are edges of cells, so one row tells.</summary>
    public bool Reaches(Strided<TDoubles> target, Strided<TDoubles> cell) => window == Window.Cell
        || Weights.At(window, cell[Frame.Low] - target[Frame.Scale], target[Frame.Width]) > _shape.Faint;

    /// <summary>Stores the polynomials that stand for the kernel on a cell, if it <see cref="IsWeighted"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PrepareKernel(Strided<TDoubles> target, Strided<TDoubles> cell, Strided<TDoubles> coefficients)
    {
        if (IsWeighted)
        {
            double power = window == Window.Gaussian ? 1.0 : 0.0;
            KernelPolynomial.Fit(target, cell, power, coefficients, _shape.Kernel(0), _shape.Raised, _shape.Kernel(2));
            KernelPolynomial.Fit(target, cell, 2.0 * power, coefficients, _shape.Kernel(1));
        }
    }

    /// <summary>Stores the unit, and the entries that move sums from the cell's frame to the target's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PrepareMove(Strided<TDoubles> target, Strided<TDoubles> cell, Strided<TDoubles> coefficients)
    {
        coefficients[TransferShape.Unit] = 1.0;
        SetLinearForms(target, cell, coefficients);
        for (int entry = _shape.Entry(0); entry < _shape.Entry(_shape.Entries); entry++)
        {
            coefficients[entry] = 0.0;
        }

        for (int step = _shape.Step(0); step < _shape.TableLength; step += 3)
        {
            coefficients[_table[step]] += coefficients[_table[step + 1]] * coefficients[_table[step + 2]];
        }
    }

    /// <summary>Adds a cell's sums to the target's, for <paramref name="count"/> realizations side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply<T>(Strided<TDoubles> coefficients, Strided<TDoubles> cell, Strided<TDoubles> target, int count)
        where T : struct, IProducts<T>
    {
        if (coefficients[TransferShape.Unit] <= 0.0)
        {
            return;
        }

        int targets = _shape.Target(0), entries = _shape.Entry(0);
        for (int source = 0; source < _shape.Sources; source++)
        {
            int at = TransferShape.Source(source);
            int sum = _table[at], kernel = _table[at + 1], first = _table[at + 2], last = _table[at + 3];
            for (int i = 0; i < count; i += T.Count)
            {
                // A cell's sums for rising powers of t lie in a row.
                T weighted = T.Load(ref cell[sum, i]);
                if (IsWeighted)
                {
                    weighted *= T.Of(coefficients[kernel]);
                    for (int n = 1; n < _shape.KernelTerms; n++)
                    {
                        weighted = T.MultiplyAdd(
                            T.Of(coefficients[kernel + n]), T.Load(ref cell[sum + n, i]), weighted);
                    }
                }

                for (int entry = first; entry < last; entry++)
                {
                    ref double total = ref target[_table[targets + entry], i];
                    T.MultiplyAdd(T.Of(coefficients[entries + entry]), weighted, T.Load(ref total)).Store(ref total);
                }
            }
        }
    }

    private void SetLinearForms(Strided<TDoubles> target, Strided<TDoubles> cell, Strided<TDoubles> coefficients)
    {
        Model model = _shape.Model;
        double centre = Centre(cell), factor = Factor(cell);
        for (int a = 0; a < model.Regressors; a++)
        {
            coefficients[TransferShape.OffsetShift(a)] =
                (a == 0 ? centre : cell[Frame.Origin(a)]) - target[Frame.Origin(a)];
        }

        for (int j = 0; j < model.Responses; j++)
        {
            // The cell's line less the target's, at the centre of the cell.
            Residual<Scalar> shift = Residual<Scalar>.Between(new(cell[model.Level(j)]), new(target[model.Level(j)]));
            for (int a = 0; a < model.Regressors; a++)
            {
                double slopeChange = cell[model.Slope(j, a)] - target[model.Slope(j, a)];
                coefficients[_shape.SlopeDifference(j, a)] = a == 0 ? slopeChange * factor : slopeChange;
                shift = shift.Less(
                    new(target[model.Slope(j, a)]), new(a == 0 ? centre : cell[Frame.Origin(a)]),
                    new(target[Frame.Origin(a)]));
            }

            coefficients[_shape.ResidualShift(j)] =
                shift.Finish(new(cell[model.Slope(j, 0)]), new(cell[Frame.Origin(0)]), new(centre)).Value;
        }

        // Another cell, which may be a wider one, counts its first offset in t as well.
        coefficients[TransferShape.OffsetFactor] =
            window == Window.Cell ? cell[Frame.Width] / target[Frame.Width] : factor;
        if (window == Window.Cell)
        {
            coefficients[TransferShape.OffsetShift(0)] =
                (cell[Frame.Scale] - target[Frame.Scale]) / target[Frame.Width];
        }
    }
}
