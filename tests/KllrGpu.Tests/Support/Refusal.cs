namespace KllrGpu.Tests;

internal static class Refusal
{
    /// <summary>Checks that a request throws exactly this exception, and that its message has some words.</summary>
    public static void Says<T>(string words, Func<object?> request)
        where T : KllrException => Assert.Contains(words, Assert.Throws<T>(request).Message);
}
