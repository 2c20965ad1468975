using KllrGpu.Execution;

namespace KllrGpu.Tests.Limits;

public class CoreBindingTests
{
    [Theory]
    [InlineData("0", null, null, "2 of the 16")]
    [InlineData("0-3", null, null, "8 of the 16")]
    [InlineData("0-7", null, null, null)]
    [InlineData("0,8", "0,8", null, null)]
    [InlineData("0,8", "0-2,8-10", null, "2 of the 6")]
    [InlineData("0,8", null, "2(x3),16", null)]
    [InlineData("0,8", null, "12(x3)", "2 of the 12")]
    public void IdleCpusAreCountedAmongThoseThatTheJobHas(string allowed, string? group, string? slurm, string? words)
    {
        // Eight cores with two hardware threads each.
        using var root = new TempFolder();
        Write("proc/self/status", $"Name:\tkllr\nCpus_allowed_list:\t{allowed}\nMems_allowed_list:\t0\n");
        Write("proc/self/cgroup", "0::/job/step\n");
        Write("sys/devices/system/cpu/online", "0-15\n");
        Write("sys/fs/cgroup/job/cpuset.cpus.effective", $"{group}\n");
        for (int cpu = 0; cpu < 16; cpu++)
        {
            Write($"sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list", $"{cpu % 8},{cpu % 8 + 8}\n");
        }

        AssertSays(words, CoreBinding.Read("node", new SystemFiles(root.Root), slurm).Warning(null));

        void Write(string name, string text)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(root[name])!);
            root.Write(name, text);
        }
    }

    [Theory]
    [InlineData("a:0 a:1 a:2", null)]
    [InlineData("a:0 a:1 a:1", "2 of the 4")]
    [InlineData("a:0 a:1 a:2 b:3", "1 of the 4")]
    public async Task TheRanksOfEachMachineCountTogether(string layout, string? words)
    {
        string[] ranks = layout.Split(' ');
        string?[] warnings = await ThreadTeam.Run(
            ranks.Length, team => new CoreBinding(ranks[team.Rank][..1], [ranks[team.Rank][2]], 4).Warning(team));
        AssertSays(words, warnings[0]);
    }

    [Fact]
    public void ASystemThatTellsNothingGivesNoWarning()
    {
        using var root = new TempFolder();
        Assert.Null(CoreBinding.Read("node", new SystemFiles(root.Root), "64").Warning(null));
    }

    private static void AssertSays(string? words, string? warning) =>
        Assert.True(words is null ? warning is null : warning?.Contains(words) == true, warning ?? "No warning.");
}
