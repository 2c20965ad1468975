using System.Text;

namespace KllrGpu.Cli;

/// <summary>The tool's spelling of the library's names.</summary>
internal static class Words
{
    /// <summary>A choice as it is typed and recorded, such as <c>tophat</c> or <c>inverse-variance</c>.</summary>
    public static string Of(Enum choice) => choice switch
    {
        PointStatus => Joined(choice.ToString(), '_'),
        ErrorWeighting => Joined(choice.ToString(), '-'),
        _ => choice.ToString().ToLowerInvariant(),
    };

    /// <summary>A name in PascalCase, in lower case with a mark between its words.</summary>
    public static string Joined(string name, char mark)
    {
        var words = new StringBuilder();
        foreach (char letter in name)
        {
            if (char.IsUpper(letter) && words.Length > 0)
            {
                words.Append(mark);
            }

            words.Append(char.ToLowerInvariant(letter));
        }

        return words.ToString();
    }

    public static string Count(long count, string noun) =>
        FormattableString.Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");
}
