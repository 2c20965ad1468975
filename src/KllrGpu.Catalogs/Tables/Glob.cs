namespace KllrGpu.Catalogs.Tables;

/// <summary>Shell patterns: <c>*</c>, <c>?</c>, <c>[0-4]</c>, and <c>**</c> for any depth of folders.</summary>
internal static class Glob
{
    public static bool IsPattern(string path) => path.AsSpan().ContainsAny('*', '?', '[');

    /// <summary>The files and folders that match, in no particular order.</summary>
    public static IEnumerable<string> Find(string pattern)
    {
        if (!IsPattern(pattern) || Path.Exists(pattern))
        {
            return pattern.Length == 0 || Path.Exists(pattern) ? [pattern] : [];
        }

        pattern = Path.TrimEndingDirectorySeparator(pattern);
        string name = Path.GetFileName(pattern);
        return Find(Path.GetDirectoryName(pattern) ?? "")
            .Where(folder => folder.Length == 0 || Directory.Exists(folder))
            .SelectMany(folder => name == "**" ? Descend(folder) : Entries(folder, name));
    }

    public static bool Matches(ReadOnlySpan<char> pattern, ReadOnlySpan<char> name)
    {
        // Only the latest star ever needs to take more, which keeps the time quadratic at worst.
        int at = 0;
        int star = -1;
        int resume = 0;
        for (int index = 0; index < name.Length;)
        {
            if (at < pattern.Length && pattern[at] == '*')
            {
                (star, resume) = (++at, index);
            }
            else if (at < pattern.Length && MatchOne(pattern[at..], name[index]) is > 0 and var used)
            {
                at += used;
                index++;
            }
            else if (star >= 0)
            {
                (at, index) = (star, ++resume);
            }
            else
            {
                return false;
            }
        }

        return !pattern[at..].ContainsAnyExcept('*');
    }

    /// <summary>The length of the pattern's first element if it matches the letter, or else 0.</summary>
    private static int MatchOne(ReadOnlySpan<char> pattern, char letter)
    {
        int close = pattern[0] == '[' ? pattern.IndexOf(']') : -1;
        if (close < 2)
        {
            return pattern[0] == '?' || pattern[0] == letter ? 1 : 0;
        }

        bool negated = pattern[1] is '!' or '^';
        bool found = false;
        for (int at = negated ? 2 : 1; at < close; at++)
        {
            char low = pattern[at];
            at += at + 2 < close && pattern[at + 1] == '-' ? 2 : 0;
            found |= low <= letter && letter <= pattern[at];
        }

        return found == negated ? 0 : close + 1;
    }

    private static IEnumerable<string> Entries(string folder, string pattern) =>
        Directory.EnumerateFileSystemEntries(folder.Length == 0 ? "." : folder)
            .Select(entry => Path.GetFileName(entry))
            .Where(name => name == pattern || (Matches(pattern, name) && (name[0] != '.' || pattern[0] == '.')))
            .Select(name => Path.Join(folder, name));

    private static IEnumerable<string> Descend(string folder) =>
        Entries(folder, "*")
            .Where(entry => Directory.Exists(entry) && new DirectoryInfo(entry).LinkTarget is null)
            .SelectMany(Descend)
            .Prepend(folder);
}
