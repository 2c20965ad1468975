using KllrGpu.Catalogs;
using KllrGpu.Catalogs.Expressions;
using KllrGpu.Catalogs.Runs;
using KllrGpu.Interop.Calls;

namespace KllrGpu.Interop.Operations;

/// <summary>What Python needs to know of the data before it asks for a fit.</summary>
internal static class Contents
{
    /// <summary>The places of the columns that some expressions name, with those of their masks and flags.</summary>
    public static void ColumnsInUse(Request request, Reply reply)
    {
        string[] all = request.Texts("names")!;
        var names = new ColumnNames(Array.ConvertAll(all, name => new ColumnInfo(name, "")), "the data");
        HashSet<string> used = [];
        foreach (string? expression in request.Texts("expressions")!)
        {
            foreach (int place in Named(expression!, names))
            {
                used.UnionWith([all[place], $"l_{all[place]}", $"{all[place]}.mask"]);
            }
        }

        List<long> places = [];
        for (int place = 0; place < all.Length; place++)
        {
            if (used.Contains(all[place]))
            {
                places.Add(place);
            }
        }

        reply.Wholes("places", places);
    }

    /// <summary>Whether the files are of summaries or of rows.</summary>
    public static void KindOfFiles(Request request, Reply reply) =>
        reply.Text("kind", new Input(Arguments.Source(request)).HoldsSummaries ? "summaries" : "rows");

    /// <summary>The unit of each column to which the first file gives one.</summary>
    public static void Units(Request request, Reply reply)
    {
        var input = new Input(Arguments.Source(request));
        input.RequireStored("data");
        ColumnInfo[] columns = [.. CatalogFile.Describe(input.Files[0], CatalogOptions.Of(input.Source))
            .SelectMany(table => table.Columns)
            .Where(column => column.Unit is not null)];
        reply.Texts("names", columns.Select(column => column.Name));
        reply.Texts("units", columns.Select(column => column.Unit!));
    }

    /// <summary>As in the parser, the longest name wins, and what is in quotes is text.</summary>
    private static List<int> Named(string expression, ColumnNames names)
    {
        List<int> places = [];
        for (ReadOnlySpan<char> rest = expression; !rest.IsEmpty;)
        {
            int length = names.LongestPrefix(rest);
            if (length > 0)
            {
                places.AddRange(names.Find(rest[..length].ToString()));
            }
            else if (rest[0] is '\'' or '"')
            {
                length = rest[1..].IndexOf(rest[0]) + 2;
            }
            else
            {
                while (length < rest.Length && ColumnNames.IsWordPart(rest[length]))
                {
                    length++;
                }
            }

            rest = rest[Math.Max(1, length)..];
        }

        return places;
    }
}
