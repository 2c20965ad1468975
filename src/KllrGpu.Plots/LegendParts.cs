namespace KllrGpu.Plots;

/// <summary>The kinds of entry in a legend.</summary>
[Flags]
public enum LegendParts
{
    /// <summary>No entry.</summary>
    None = 0,

    /// <summary>The name of each colour: its result, response, subset and width.</summary>
    Names = 1,

    /// <summary>The band of uncertainty.</summary>
    Band = 2,

    /// <summary>The dashes and dots of doubtful points, such as sparse and extrapolated ones.</summary>
    Status = 4,

    /// <summary>The rows, whether shaded or drawn one by one.</summary>
    Rows = 8,

    /// <summary>The median and the range of the population.</summary>
    Quantiles = 16,

    /// <summary>The name of each <see cref="PointSet"/>.</summary>
    Points = 32,

    /// <summary>The black curve of a normal distribution, or of the truth.</summary>
    Reference = 64,

    /// <summary>The whole legend.</summary>
    All = Names | Band | Status | Rows | Quantiles | Points | Reference,
}
