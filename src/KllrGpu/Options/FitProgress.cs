namespace KllrGpu;

/// <summary>How far a stage of a fit has come.</summary>
/// <param name="Stage">The stage.</param>
/// <param name="Fraction">From 0 to 1, or null if the size of the catalog is unknown.</param>
/// <param name="Remaining">An estimate of the time left in this stage, or null until there is one.</param>
public readonly record struct FitProgress(FitStage Stage, double? Fraction, TimeSpan? Remaining);

/// <summary>The stages of a fit, in order.</summary>
public enum FitStage
{
    /// <summary>A pass over the rows, for the fit to the data as given. Awkward data may need several.</summary>
    Fitting,

    /// <summary>The realizations.</summary>
    Bootstrap,
}
