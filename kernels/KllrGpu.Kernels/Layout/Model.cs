namespace KllrGpu.Kernels;

/// <summary>The size of a regression, and from it the order of a row's columns and of a frame's values.</summary>
/// <param name="Regressors">The number of regressors. The first is the scale.</param>
/// <param name="Responses">The number of responses.</param>
/// <param name="Errors">The number of responses that have errors.</param>
/// <param name="Weights">1 if rows have weights, else 0.</param>
/// <param name="ErrorPower">The fit weight is divided by the error to this power, 1 or 2.</param>
internal readonly record struct Model(int Regressors, int Responses, int Errors, int Weights, int ErrorPower)
{
    public int Columns => WeightColumn + Weights;

    public int WeightColumn => Regressors + Responses + Errors;

    public int FrameSize => Frame.Header + Regressors + Responses * (1 + Regressors);

    public int ResponseColumn(int response) => Regressors + response;

    public int ErrorColumn(int error) => Regressors + Responses + error;

    public int Level(int response) => Frame.Header + Regressors + response;

    public int Slope(int response, int regressor) => Level(Responses) + response * Regressors + regressor;
}
