namespace KllrGpu.Cli.Tests;

public class ShardTests(Halos halos) : IClassFixture<Halos>
{
    [Theory]
    [InlineData("a.*", 1)]
    [InlineData("a.*", 2)]
    [InlineData("a.*", 5)]
    [InlineData("one.npy", 4)]
    public void MergedShardsGiveTheResultOfOneProcessInAnyOrder(string files, int shards)
    {
        using var folder = new TempFolder();
        string job = $"{halos[files]} --moments --seed 3";
        string[] parts = [.. Enumerable.Range(0, shards).Select(shard => Summarize(folder, job, $"{shard}/{shards}"))];
        string direct = $"fit {job} {Halos.Columns} --resampling grouped";
        Run.AssertSameResult(Run.Of(direct).Output, Run.Of($"fit {string.Join(' ', parts)}").Succeeded().Output);

        // Files are merged in the order of their names, so this merges them from the last, one at a time.
        string merged = parts[^1];
        foreach (string part in parts.Reverse().Skip(1))
        {
            string next = $"'{folder[$"0-{Guid.NewGuid()}.kllr"]}'";
            Run.Of($"merge {merged} {part} --partial --out {next}").Succeeded();
            merged = next;
        }

        const string Other = "--range 11.5 13 --width 0.2 0.24 --proxy";
        Run.AssertSameResult(Run.Of($"{direct} {Other}").Output, Run.Of($"fit {merged} {Other}").Succeeded().Output);
    }

    [Theory]
    [InlineData("a.*", "", "0/4", "both hold shard 0")]
    [InlineData("a.*", "", "1/4", "Of 4 shards, these are missing: 2-3")]
    [InlineData("a.*", "", "1/2", "from 4 and from 2 shards")]
    [InlineData("a.0.npy", "", "1/4", "different files")]
    [InlineData("a.*", "--where 'log_mass > 12'", "1/4", "different filters")]
    [InlineData("a.*", "--seed 1", "1/4", "Seed differs")]
    [InlineData("a.*", "--weight log_gas", "1/4", "Weight differs")]
    [InlineData("a.*", "--width 0.5", "1/4", "same width")]
    [InlineData("a.*", "--moments", "1/4", "moments")]
    public void PartsThatDoNotBelongTogetherAreRefused(string files, string options, string shard, string message)
    {
        using var folder = new TempFolder();
        string parts =
            $"{Summarize(folder, halos["a.*"], "0/4")} {Summarize(folder, $"{halos[files]} {options}", shard)}";
        foreach (Run run in new[] { Run.Of($"fit {parts}"), Run.Of($"merge {parts} --out '{folder["all.kllr"]}'") })
        {
            Assert.Equal((1, ""), (run.Code, run.Output));
            Assert.Contains(message, run.Error);
        }

        Assert.False(File.Exists(folder["all.kllr"]));
    }

    [Fact]
    public void AFitOfSomeShardsKeepsItsWarningInTheSavedResult()
    {
        const string Warning = "Of 4 shards, these are missing: 0, 2-3.";
        using var folder = new TempFolder();
        Run run = Run.Of($"fit {Summarize(folder, halos["a.*"], "1/4")} --partial --out '{folder["fit.json"]}'");

        Assert.Single(run.Succeeded().Error.Split('\n'), line => line.Contains(Warning));
        using FileStream saved = File.OpenRead(folder["fit.json"]);
        Assert.Contains(Warning, Analysis.Load(saved).Fits[0].Warnings);
    }

    [Theory]
    [InlineData("--width 0.1", "width below 0.2")]
    [InlineData("--moments", "moments")]
    [InlineData("--resampling poisson", "Poisson")]
    [InlineData("--y log_temperature", "--y: Y differs")]
    [InlineData("--split log_gas --split-bins 2", "a split needs")]
    [InlineData("--clip 3", "clipping needs")]
    [InlineData("--where 'log_mass > 12'", "does not hold the rows")]
    public void ASummarySaysWhatItLacks(string request, string message)
    {
        using var folder = new TempFolder();
        Run run = Run.Of($"fit {Summarize(folder, halos["tiny.*"], "0/1")} {request}");

        Assert.Equal(2, run.Code);
        Assert.Contains(message, run.Error);
    }

    [Theory]
    [InlineData("$ --resampling poisson", "no option --resampling")]
    [InlineData("$ --method direct", "no option --method")]
    [InlineData("$ --width auto", "does not hold the rows")]
    [InlineData("SUMMARY", "is a summary already")]
    public void SummarizeRefusesWhatItCannotHonour(string arguments, string message)
    {
        using var folder = new TempFolder();
        arguments = arguments.Replace("SUMMARY", $"'{Repository.Data("formats/v1/part.0.kllr")}'");
        Run run = Run.Of($"summarize {arguments} --x x --y y1 --out '{folder["sums.kllr"]}'");

        Assert.Equal(2, run.Code);
        Assert.Contains(message, run.Error);
    }

    [Fact]
    public void AnyDamageIsNoticed()
    {
        using var folder = new TempFolder();
        byte[] whole = File.ReadAllBytes(Summarize(folder, halos["tiny.*"], "0/1").Trim('\''));
        var random = new Random(1);
        for (int trial = 0; trial < 60; trial++)
        {
            byte[] damaged = trial % 2 == 0 ? whole[..random.Next(trial < 10 ? 50 : whole.Length)] : [.. whole];
            if (trial % 2 == 1)
            {
                damaged[random.Next(trial < 20 ? 50 : whole.Length)] ^= (byte)(1 << random.Next(8));
            }

            File.WriteAllBytes(folder["damaged.kllr"], damaged);
            Run run = Run.Of($"fit '{folder["damaged.kllr"]}'");
            Assert.Equal(1, run.Code);
            Assert.Matches("damaged.kllr: This (summary is damaged|is not a summary)", run.Error);
        }
    }

    private static string Summarize(TempFolder folder, string arguments, string shard)
    {
        string part = $"'{folder[$"part{Directory.GetFiles(folder.Root).Length}.kllr"]}'";
        Run.Of($"summarize {arguments} {Halos.Columns} --shard {shard} --out {part}").Succeeded();
        return part;
    }
}
