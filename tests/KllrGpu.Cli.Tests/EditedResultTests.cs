using System.Text;
using System.Text.Json.Nodes;
using KllrGpu.Plots;

namespace KllrGpu.Cli.Tests;

/// <summary>A saved result that someone has edited is drawn, or is refused by the key that is wrong.</summary>
public sealed class EditedResultTests : IDisposable
{
    private const string Marker = "\"the edit\"";

    /// <summary>What a value is replaced by. Null removes it.</summary>
    private static readonly string?[] Edits =
        [null, "null", "[]", "[null]", "{}", "\"x\"", "true", "-1", "0", "2.5", "1e308", "-1e308", "1e999", "[2, 1]"];

    private readonly TempFolder _folder = new();
    private readonly string _saved;

    public EditedResultTests()
    {
        Run.Of("fit $ --x x --y y1 y2 --bins 3 --bootstrap 8 --clip 3 --split y3 --split-bins 2 --moments --proxy "
            + $"--out '{_folder["saved.json"]}'").Succeeded();
        JsonNode root = JsonNode.Parse(File.ReadAllText(_folder["saved.json"]))!;

        // Small densities keep each trial quick.
        foreach (JsonNode? density in root["densities"]!.AsArray())
        {
            density!["counts"] = JsonNode.Parse("[[1, 2], [3, 0]]");
            density["rows"] = density["y"]!.ToString() == "y1"
                ? JsonNode.Parse("""[{"subset": null, "scale": [0, 1], "y": [2, 3]}]""")
                : null;
        }

        _saved = root.ToJsonString();
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("fits 1 curves 2 value 0", "\"1.2\"", "'fits[1].curves[2].value[0]' must be a finite number")]
    [InlineData("fits 0 curves 0 status 1", "\"fine\"", "'fits[0].curves[0].status[1]' is 'fine', but must be")]
    [InlineData("fits 0 scale 2", null, "'fits[0].scale' has a length of 2, but needs 3")]
    [InlineData("fits 0 run", null, "'fits[0].run' is missing")]
    [InlineData("fits 0 residuals 0 y", "\"gas\"", "'fits[0].residuals[0].y' is 'gas'")]
    [InlineData("settings width", "-1", "'settings.width' is not allowed. A width must be finite and above 0")]
    [InlineData("settings bootstrap", "8.5", "'settings.bootstrap' must be a whole number")]
    [InlineData("settings split mode", "\"x\"", "'settings.split.mode' is 'x'")]
    public void TheToolNamesTheFileAndTheKey(string path, string? edit, string message)
    {
        File.WriteAllText(_folder["edited.json"], Edited(path.Split(' '), edit));
        Run run = Run.Of($"plot '{_folder["edited.json"]}' --plot '{_folder["figures"]}'");
        Assert.Equal(1, run.Code);
        Assert.Contains($"edited.json: This is not a whole result of kllr: {message}", run.Error);
    }

    [Fact]
    public void EverySeededEditIsDrawnOrRefusedByItsKey()
    {
        var random = new Random(12);

        // Keys are drawn first, or nearly every edit would fall among the numbers of the curves.
        string[][][] keys =
        [
            .. Paths(JsonNode.Parse(_saved), []).GroupBy(path => string.Join(' ', path.Select(Kind)))
                .Select(alike => alike.ToArray()),
        ];
        int trials = int.TryParse(Environment.GetEnvironmentVariable("KLLR_SWEEP"), out int many) ? many : 160;
        (int refused, List<string> faults) = (0, []);
        for (int trial = 0; trial < trials; trial++)
        {
            string[][] places = keys[trial % keys.Length];
            (string[] path, string? edit) = (places[random.Next(places.Length)], Edits[random.Next(Edits.Length)]);
            Exception? error = Record.Exception(() => Draw(Edited(path, edit)));
            refused += error is null ? 0 : 1;

            // A setting that is valid by itself is found out by the first key that it does not agree with.
            string key = path[0] == "settings" ? "'settings" : path.Last(step => Kind(step) != "#");
            bool named = error is CatalogException
                && (error.Message.Contains(key) || error.Message.Contains($"'{path[0]}"))
                && !error.Message.Contains("System.") && !error.Message.Contains("Stored");
            if (error is not null && !named)
            {
                faults.Add($"{string.Join(' ', path)} = {edit}: {error}");
            }
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
        Assert.InRange(refused, trials / 2, trials - 1);
    }

    private static void Draw(string json)
    {
        Analysis loaded = Analysis.Load(new MemoryStream(Encoding.UTF8.GetBytes(json)));
        foreach (Figure figure in Figures.All([loaded], new FigureOptions { Y = [loaded.Fits[0].Options.Y[0]] }))
        {
            figure.Save(Stream.Null, FigureFormat.Svg);
        }
    }

    private static string Kind(string step) => char.IsAsciiDigit(step[0]) ? "#" : step;

    private static IEnumerable<string[]> Paths(JsonNode? node, string[] path)
    {
        IEnumerable<(string Step, JsonNode? Child)> children = node switch
        {
            JsonArray list => list.Select((item, place) => ($"{place}", item)),
            JsonObject members => members.Select(member => (member.Key, member.Value)),
            _ => [],
        };
        return children.SelectMany(each => Paths(each.Child, [.. path, each.Step]).Prepend([.. path, each.Step]));
    }

    private string Edited(string[] path, string? edit)
    {
        JsonNode root = JsonNode.Parse(_saved)!;
        JsonNode parent = path[..^1].Aggregate(
            root, (node, step) => (int.TryParse(step, out int place) ? node[place] : node[step])!);
        if (int.TryParse(path[^1], out int last))
        {
            parent.AsArray().RemoveAt(last);
            if (edit is not null)
            {
                parent.AsArray().Insert(last, JsonNode.Parse(Marker));
            }
        }
        else if (parent.AsObject().Remove(path[^1]) && edit is not null)
        {
            parent[path[^1]] = JsonNode.Parse(Marker);
        }

        return root.ToJsonString().Replace(Marker, edit);
    }
}
