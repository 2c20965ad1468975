namespace KllrGpu.Catalogs.Runs;

/// <summary>The ways in which .NET reports that the system refused a write.</summary>
internal static class WriteFault
{
    /// <summary>The cause in words, or null if the exception is about something else.</summary>
    public static string? Of(Exception error) => error switch
    {
        UnauthorizedAccessException { InnerException: IOException cause } => cause.Message,
        IOException or UnauthorizedAccessException => error.Message,
        ArgumentOutOfRangeException { ParamName: "value" } => "It passes the limit on a file's size (ulimit -f).",
        _ => null,
    };
}
