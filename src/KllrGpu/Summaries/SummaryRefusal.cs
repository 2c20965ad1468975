namespace KllrGpu.Summaries;

/// <summary>
/// A summary cannot serve this job. The planner turns to the direct method, or tells the user why not. The message
/// completes "A summary cannot be used, because".
/// </summary>
internal sealed class SummaryRefusal(string reason) : Exception(reason);
