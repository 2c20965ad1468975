using System.Runtime.CompilerServices;

namespace KllrGpu.Kernels;

/// <summary>The size of a program that multiplies a row's variables into its terms.</summary>
/// <param name="Model">The regression.</param>
/// <param name="Sums">The slots that are summed. They come first, then the variables, then partial products.</param>
/// <param name="Slots">All slots.</param>
/// <param name="Steps">The multiplications. Each is three slot numbers: the product and its two factors.</param>
internal readonly record struct TermShape(Model Model, int Sums, int Slots, int Steps)
{
    public int Slot(int variable) => Sums + variable;
}

/// <summary>Evaluates what each row adds to each sum of a frame.</summary>
internal readonly struct Terms<TDoubles, TInts>(TermShape shape, Window window, TInts program)
    where TDoubles : struct, IBuffer<double>
    where TInts : struct, IBuffer<int>
{
    private readonly TermShape _shape = shape;
    private readonly TInts _program = program;

    /// <summary>
    /// Sets the variables of <paramref name="count"/> rows, rounded up to whole lanes, and the first term, which is k.
    /// </summary>
    /// <param name="frame">The frame.</param>
    /// <param name="rows">The rows, by column.</param>
    /// <param name="count">The number of rows.</param>
    /// <param name="slots">The values, by slot.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weigh<T>(Strided<TDoubles> frame, Strided<TDoubles> rows, int count, Strided<TDoubles> slots)
        where T : struct, ILane<T>
    {
        int kernel = _shape.Slot(Variables.Kernel);
        double width = frame[Frame.Width];
        T scale = T.Of(frame[Frame.Scale]);
        T perWidth = T.Of(1.0 / width);
        for (int i = 0; i < count; i += T.Count)
        {
            T offset = T.Load(ref rows[0, i]) - scale;
            T k = window == Window.Gaussian ? Weights.Gaussian(offset * perWidth)
                : window == Window.TopHat ? Weights.TopHat(offset, width)
                : T.Of(1.0);
            k.Store(ref slots[kernel, i]);
            k.Store(ref slots[SumIndex.KernelSum, i]);
        }

        SetVariables<T>(frame, rows, count, slots);
    }

    /// <summary>The same where k is set already, as it stays from one row of a cell to the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetVariables<T>(Strided<TDoubles> frame, Strided<TDoubles> rows, int count, Strided<TDoubles> slots)
        where T : struct, ILane<T>
    {
        Centre<T>(frame, rows, count, slots);
        ReadWeights<T>(rows, count, slots);
    }

    /// <summary>Sets every other term, as a multiple of the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply<T>(int count, Strided<TDoubles> slots)
        where T : struct, IProducts<T>
    {
        for (int step = 0; step < _shape.Steps; step++)
        {
            Strided<TDoubles> product = slots.Line(_program[3 * step]);
            Strided<TDoubles> left = slots.Line(_program[3 * step + 1]), right = slots.Line(_program[3 * step + 2]);
            for (int i = 0; i < count; i += T.Count)
            {
                (T.Load(ref left[i]) * T.Load(ref right[i])).Store(ref product[i]);
            }
        }
    }

    /// <summary>Sets u and z. Rows of no weight get 0, so that a distant sentinel cannot give 0·∞.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Centre<T>(Strided<TDoubles> frame, Strided<TDoubles> rows, int count, Strided<TDoubles> slots)
        where T : struct, ILane<T>
    {
        Model model = _shape.Model;
        var variables = new Variables(model);
        int kernel = _shape.Slot(Variables.Kernel), offsets = _shape.Slot(variables.Offset(0));
        for (int a = window == Window.Cell ? 1 : 0; a < model.Regressors; a++)
        {
            T origin = T.Of(frame[Frame.Origin(a)]);
            for (int i = 0; i < count; i += T.Count)
            {
                T.WhereLess(T.Of(0.0), T.Load(ref slots[kernel, i]), T.Load(ref rows[a, i]) - origin)
                    .Store(ref slots[offsets + a, i]);
            }
        }

        for (int j = 0; j < model.Responses; j++)
        {
            SetResiduals<T>(frame, rows, count, slots, j);
        }

        if (window == Window.Cell)
        {
            T perWidth = T.Of(1.0 / frame[Frame.Width]);
            for (int i = 0; i < count; i += T.Count)
            {
                Variables.Position(T.Load(ref rows[0, i]), perWidth).Store(ref slots[offsets, i]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetResiduals<T>(
        Strided<TDoubles> frame, Strided<TDoubles> rows, int count, Strided<TDoubles> slots, int response)
        where T : struct, ILane<T>
    {
        Model model = _shape.Model;
        Strided<TDoubles> x = rows.Line(0), y = rows.Line(model.ResponseColumn(response));
        Strided<TDoubles> k = slots.Line(_shape.Slot(Variables.Kernel));
        Strided<TDoubles> z = slots.Line(_shape.Slot(new Variables(model).Residual(response)));
        T level = T.Of(frame[model.Level(response)]);
        T slope = T.Of(frame[model.Slope(response, 0)]), origin = T.Of(frame[Frame.Origin(0)]);
        for (int i = 0; i < count; i += T.Count)
        {
            Residual<T> rest = Residual<T>.Between(T.Load(ref y[i]), level);
            for (int a = 1; a < model.Regressors; a++)
            {
                rest = rest.Less(
                    T.Of(frame[model.Slope(response, a)]), T.Load(ref rows[a, i]), T.Of(frame[Frame.Origin(a)]));
            }

            T.WhereLess(T.Of(0.0), T.Load(ref k[i]), rest.Finish(slope, T.Load(ref x[i]), origin)).Store(ref z[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReadWeights<T>(Strided<TDoubles> rows, int count, Strided<TDoubles> slots)
        where T : struct, ILane<T>
    {
        Model model = _shape.Model;
        for (int i = 0; i < count * model.Weights; i += T.Count)
        {
            T.Load(ref rows[model.WeightColumn, i]).Store(ref slots[_shape.Slot(Variables.Weight), i]);
        }

        for (int e = 0; e < model.Errors; e++)
        {
            int weight = _shape.Slot(Variables.ErrorWeight(e));
            int variance = _shape.Slot(new Variables(model).ErrorVariance(e));
            for (int i = 0; i < count; i += T.Count)
            {
                T error = T.Load(ref rows[model.ErrorColumn(e), i]);
                (error * error).Store(ref slots[variance, i]);
                (T.Of(1.0) / (model.ErrorPower == 2 ? error * error : error)).Store(ref slots[weight, i]);
            }
        }
    }
}
