using System.Globalization;
using System.Text.Json;

namespace KllrGpu.Interop.Calls;

/// <summary>Named arguments from Python. One that is absent or None is null, and a mistyped one is refused.</summary>
internal sealed class Request(JsonElement arguments, Call call)
{
    public IProgress<FitProgress> Progress => call;

    public CancellationToken Cancellation => call.Cancellation;

    /// <summary>The type of an argument that may have several.</summary>
    public JsonValueKind Kind(string name) => Find(name)?.ValueKind ?? JsonValueKind.Null;

    public bool Has(string name) => Find(name) is not null;

    /// <summary>Whether an argument is a word, in any letter case.</summary>
    public bool Says(string name, string word) =>
        Kind(name) == JsonValueKind.String && word.Equals(Text(name), StringComparison.OrdinalIgnoreCase);

    public Request Part(string name) => new(arguments.GetProperty(name), call);

    public Request[] Parts(string name) => [.. Items(name)!.Select(item => new Request(item, call))];

    /// <summary>Calls the Python function that an argument stands for, and waits for it.</summary>
    public Answer Ask(string function, Action<Reply> write) => new(call, Whole(function)!.Value, write);

    /// <summary>Refuses a mistyped keyword, where no signature in Python does.</summary>
    public void RequireOnly(IReadOnlySet<string> keywords)
    {
        foreach (JsonProperty given in arguments.EnumerateObject())
        {
            if (!keywords.Contains(given.Name))
            {
                throw new OptionException(null, $"There is no option '{given.Name}' here.");
            }
        }
    }

    public bool Switch(string name) => Kind(name) switch
    {
        JsonValueKind.True => true,
        JsonValueKind.False or JsonValueKind.Null => false,
        _ => throw Mistyped(name, "True or False"),
    };

    public string? Text(string name) => Find(name) is { } value ? AsText(name, value) : null;

    public string?[]? Texts(string name) => Items(name)?.ConvertAll(item => AsText(name, item)).ToArray();

    public double? Number(string name) => Find(name) is { } value ? AsNumber(name, value) : null;

    public double[]? Numbers(string name)
    {
        if (Items(name) is not { } items)
        {
            return null;
        }

        double[] numbers = new double[items.Count];
        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] = AsNumber(name, items[i]);
        }

        return numbers;
    }

    /// <summary>A list in which numbers and words may be mixed, all as text.</summary>
    public IEnumerable<string> NumbersAndWords(string name) => (Items(name) ?? [])
        .Where(item => item.ValueKind != JsonValueKind.Null)
        .Select(item => item.ValueKind switch
        {
            JsonValueKind.Number => item.GetRawText(),
            JsonValueKind.String => item.GetString()!,
            _ => throw Mistyped(name, "numbers or words"),
        });

    public (double, double)? Pair(string name) => Numbers(name) switch
    {
        null => null,
        [var low, var high] => (low, high),
        _ => throw Mistyped(name, "two numbers"),
    };

    /// <summary>A whole number, which may be written as 1e3.</summary>
    public long? Whole(string name) => Find(name) switch
    {
        null => null,
        { ValueKind: JsonValueKind.Number } value when value.TryGetInt64(out long exact) => exact,
        { } value when AsNumber(name, value) is > -9e18 and < 9e18 and var number && double.IsInteger(number) =>
            (long)number,
        _ => throw Mistyped(name, "a whole number of up to 63 bits"),
    };

    public int? Count(string name) => Whole(name) switch
    {
        < int.MinValue or > int.MaxValue => throw Mistyped(name, "a smaller number"),
        var whole => (int?)whole,
    };

    public int[]? Counts(string name) => Numbers(name)
        ?.Select(number => number == (int)number ? (int)number : throw Mistyped(name, "whole numbers")).ToArray();

    /// <summary>A choice in any letter case, and by default the first.</summary>
    public T Choice<T>(string name)
        where T : struct, Enum => (T?)Choice(typeof(T), name) ?? default;

    /// <summary>The argument for an option of the library, as that option's type.</summary>
    public object? Value(OptionEntry option) => !Has(option.Name) ? null : option.Kind switch
    {
        OptionKind.Switch => Switch(option.Name),
        OptionKind.Count => Count(option.Name),
        OptionKind.Whole => Whole(option.Name),
        OptionKind.Number => Number(option.Name),
        OptionKind.Text => Text(option.Name),
        OptionKind.Choice => Choice(option.Type, option.Name),
        OptionKind.Pair => Pair(option.Name),
        OptionKind.Counts => Counts(option.Name),
        OptionKind.Numbers => Numbers(option.Name),
        _ => Texts(option.Name),
    };

    public OptionException Mistyped(string name, string expected)
    {
        string given = Find(name)?.GetRawText() ?? "None";
        return new(name, $"Expected {expected}, not {(given.Length > 60 ? $"{given[..60]}..." : given)}.");
    }

    private Enum? Choice(Type type, string name) => Text(name) is { } text
        ? Words.Parse(type, text.Replace('_', '-')) ?? throw Mistyped(name, $"one of {Words.Choices(type)}")
        : null;

    private JsonElement? Find(string name) =>
        arguments.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;

    /// <summary>A single value stands for a list of one.</summary>
    private List<JsonElement>? Items(string name) => Find(name) switch
    {
        null => null,
        { ValueKind: JsonValueKind.Array } list => [.. list.EnumerateArray()],
        { } single => [single],
    };

    private string? AsText(string name, JsonElement value) =>
        value.ValueKind is JsonValueKind.String or JsonValueKind.Null
            ? value.GetString()
            : throw Mistyped(name, "text");

    /// <summary>JSON has no NaN or infinity, so they come as text.</summary>
    private double AsNumber(string name, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Number => value.GetDouble(),
        JsonValueKind.String when value.GetString() is "NaN" or "Infinity" or "-Infinity" =>
            double.Parse(value.GetString()!, CultureInfo.InvariantCulture),
        _ => throw Mistyped(name, "a number"),
    };
}
