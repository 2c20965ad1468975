using System.Runtime.CompilerServices;

namespace KllrGpu.Kernels;

/// <summary>Numbers the values of a row within a frame. Every sum is over a product of them.</summary>
internal readonly struct Variables(Model model)
{
    /// <summary>The kernel k. Every product has this factor once, and Σw² has it again.</summary>
    public const int Kernel = 0;

    /// <summary>The row's own weight.</summary>
    public const int Weight = 1;

    private readonly Model _model = model;

    public int Count => Residual(_model.Responses);

    /// <summary>1/e or 1/e².</summary>
    public static int ErrorWeight(int error) => 2 + error;

    /// <summary>t, for cells whose width is a power of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Position<T>(T scale, T perWidth)
        where T : struct, ILane<T>
    {
        T place = scale * perWidth;
        return place - place.Floor() - T.Of(0.5);
    }

    /// <summary>e².</summary>
    public int ErrorVariance(int error) => 2 + _model.Errors + error;

    /// <summary>u. In a cell, the first is the position t within it, from −½ to ½.</summary>
    public int Offset(int regressor) => 2 + 2 * _model.Errors + regressor;

    /// <summary>z.</summary>
    public int Residual(int response) => Offset(_model.Regressors) + response;
}
