using System.Text.RegularExpressions;

namespace KllrGpu;

/// <summary>An expression that is one logarithm, such as <c>log10(M/0.7)</c>.</summary>
/// <param name="Function">log10 or ln, in lower case.</param>
/// <param name="Inside">What it is the logarithm of.</param>
internal sealed partial record Logarithm(string Function, string Inside)
{
    /// <summary>Null unless one call is around the whole expression, which log10(a) - log10(b) is not.</summary>
    public static Logarithm? Of(string expression) => Whole().Match(expression) is { Success: true } call
        ? new(call.Groups["function"].Value.ToLowerInvariant(), call.Groups["inside"].Value)
        : null;

    /// <summary>Whether any part of an expression is a logarithm.</summary>
    public static bool IsIn(string expression) => Call().IsMatch(expression);

    [GeneratedRegex(@"(?i)^\s*(?<function>log10|ln)\s*\((?<inside>(?:[^()]|(?<o>\()|(?<-o>\)))+)(?(o)(?!))\)\s*$")]
    private static partial Regex Whole();

    [GeneratedRegex(@"(?i)\b(log10|ln)\s*\(")]
    private static partial Regex Call();
}
