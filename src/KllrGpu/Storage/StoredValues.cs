using System.Text.Json;

namespace KllrGpu.Storage;

/// <summary>Converts and checks the small values of a stored form. A fault is a <see cref="JsonException"/>.</summary>
internal static class StoredValues
{
    public static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new JsonException(fault);
        }
    }

    /// <summary>The serializer lets null into any list.</summary>
    public static T[] Items<T>(T[] items) =>
        items.Any(item => item is null) ? throw new JsonException("a list holds null") : items;

    public static double[] Ends((double Low, double High) range) => [range.Low, range.High];

    public static (double Low, double High) Pair(double[] ends) =>
        ends is [var low, var high] ? (low, high) : throw new JsonException("a range needs two numbers");

    public static T Choice<T>(string word)
        where T : struct, Enum => Words.Parse<T>(word) ?? throw new JsonException($"'{word}' is no {typeof(T).Name}");
}
