namespace KllrGpu.Catalogs.Expressions;

/// <summary>Finds the names that a mistyped one may have meant.</summary>
internal static class Suggestions
{
    private const int MostSuggested = 3;
    private const int MostListed = 20;
    private const int LongestCompared = 200;

    /// <summary>A sentence that offers the nearest names, or lists the columns if none is near.</summary>
    public static string For(string typed, IReadOnlyList<ColumnInfo> columns)
    {
        string[] names = [.. columns.Select(column => column.Name).Distinct()];
        string[] near =
        [
            .. names.Select(name => (Name: name, Cost: Cost(Fold(typed), name)))
                .Where(match => match.Cost <= 0.4)
                .OrderBy(match => match.Cost)
                .Take(MostSuggested)
                .Select(match => $"'{match.Name}'"),
        ];
        string more = names.Length > MostListed ? $" and {names.Length - MostListed} more" : "";
        return near.Length > 0 ? $"Did you mean {string.Join(" or ", near)}?"
            : names.Length > 0 ? $"Its columns are: {string.Join(", ", names.Take(MostListed))}{more}."
            : "It has no columns.";
    }

    /// <summary>The share of the letters that must change, with a discount for a part of a longer name.</summary>
    private static double Cost(string typed, string name)
    {
        string whole = Fold(name);
        string leaf = Fold(name[(name.LastIndexOf('/') + 1)..]);
        double cost = Math.Min(Share(whole), Share(leaf) + 0.01);
        return typed.Length > 2 && whole.Contains(typed, StringComparison.Ordinal)
            ? Math.Min(cost, 0.3 + (0.1 * Share(whole)))
            : cost;

        double Share(string other) => Distance(typed, other) / Math.Max(1.0, Math.Max(typed.Length, other.Length));
    }

    private static string Fold(string name) =>
        string.Concat(name.Where(char.IsLetterOrDigit).Take(LongestCompared)).ToUpperInvariant();

    /// <summary>The fewest insertions, deletions, replacements and swaps of neighbours between two words.</summary>
    private static int Distance(string from, string to)
    {
        int[,] cost = new int[from.Length + 1, to.Length + 1];
        for (int i = 0; i <= from.Length; i++)
        {
            for (int j = 0; j <= to.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(
                        cost[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1),
                        Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1);
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[from.Length, to.Length];
    }
}
