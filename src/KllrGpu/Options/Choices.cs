namespace KllrGpu;

/// <summary>The weight k of a row at scale s, for a grid point μ and a width l.</summary>
public enum Kernel
{
    /// <summary>exp(−(s − μ)²/2l²).</summary>
    Gaussian,

    /// <summary>1 where |s − μ| &lt; l/2, and 0 elsewhere.</summary>
    TopHat,
}

/// <summary>How a row's error e enters its weight in the fit.</summary>
public enum ErrorWeighting
{
    /// <summary>1/e, as in the Python package <c>kllr</c>.</summary>
    InverseError,

    /// <summary>1/e².</summary>
    InverseVariance,
}

/// <summary>How the sums of each window are taken.</summary>
public enum Method
{
    /// <summary>A summary, unless the job is small or a summary would lose accuracy.</summary>
    Auto,

    /// <summary>Weighs every row at every grid point.</summary>
    Direct,

    /// <summary>Sums the rows once in narrow cells, and weighs those. Refuses if that would lose accuracy.</summary>
    Summary,
}

/// <summary>How bootstrap realizations are drawn.</summary>
public enum Resampling
{
    /// <summary>Poisson while that is about as quick, and grouped beyond. Only the job's size decides.</summary>
    Auto,

    /// <summary>Each row is counted a Poisson(1) number of times. The cost is rows × realizations.</summary>
    Poisson,

    /// <summary>Random groups of rows, or of clusters, are counted as wholes. The cost is one pass.</summary>
    Grouped,
}

/// <summary>The hardware that runs a fit.</summary>
public enum Backend
{
    /// <summary>The CPU, and a GPU for a long bootstrap if one would be faster.</summary>
    Auto,

    /// <summary>All cores, with the widest vectors that they have.</summary>
    Cpu,

    /// <summary>An NVIDIA GPU.</summary>
    Cuda,

    /// <summary>An OpenCL device with double precision.</summary>
    OpenCL,

    /// <summary>The device code, run slowly on the CPU by ILGPU. It is for testing.</summary>
    Emulator,
}
