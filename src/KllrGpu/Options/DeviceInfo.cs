namespace KllrGpu;

/// <summary>A device, or the reason that a backend has none.</summary>
/// <param name="Backend">The backend that drives it.</param>
/// <param name="Number">Its place among that backend's devices.</param>
/// <param name="Name">Its name.</param>
internal sealed record DeviceInfo(Backend Backend, int Number, string Name)
{
    /// <summary>Its memory in bytes.</summary>
    public long Memory { get; init; }

    /// <summary>False for whatever runs device code on the CPU, which <c>auto</c> must never pick.</summary>
    public bool IsGpu { get; init; }

    /// <summary>Its rates, if they are known and need not be measured.</summary>
    public DeviceRates? Rates { get; init; }

    /// <summary>The same text for all ranks of one machine that see this device, under whatever number.</summary>
    public string Identity { get; init; } = "";

    /// <summary>What a bug report should say of it and its driver.</summary>
    public string? Details { get; init; }

    /// <summary>Why it cannot be used, or null if it can.</summary>
    public string? Problem { get; init; }

    /// <summary>Whether the problem is a fault of a driver that is installed, rather than a lack of hardware.</summary>
    public bool DriverFailed { get; init; }
}

/// <summary>The multiply-adds per second of a device.</summary>
internal sealed record DeviceRates(double Doubles, double Floats);
