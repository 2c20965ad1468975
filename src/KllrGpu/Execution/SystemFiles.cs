namespace KllrGpu.Execution;

/// <summary>What Linux tells of this process in /proc and /sys. A figure that is absent or unlimited is null.</summary>
/// <param name="root">The folder that holds those two.</param>
internal sealed class SystemFiles(string root)
{
    /// <summary>The soft limit of a name such as "address space", in bytes or as a count.</summary>
    public long? Limit(string name) => Figure(Read("proc/self/limits"), "Max " + name);

    /// <summary>The bytes of a line of the process's status, such as "VmSize".</summary>
    public long Used(string name) => 1024 * (Figure(Read("proc/self/status"), name + ":") ?? 0);

    /// <summary>The least limit on memory among the process's control group and those above it.</summary>
    public long? GroupMemory()
    {
        long? least = null;
        foreach (string group in Groups("memory"))
        {
            least = Least(least, Figure(Read($"{group}/memory.max") ?? Read($"{group}/memory.limit_in_bytes")));
        }

        // The first version of control groups writes a huge number for no limit.
        return least < 1L << 60 ? least : null;
    }

    /// <summary>The threads that may still be started in those groups.</summary>
    public long? GroupThreadsLeft()
    {
        long? least = null;
        foreach (string group in Groups("pids"))
        {
            least = Least(least, Figure(Read($"{group}/pids.max")) - Figure(Read($"{group}/pids.current")));
        }

        return least;
    }

    /// <summary>The threads that this user may still start, or null if they are surely enough.</summary>
    public long? UserThreadsLeft(long enough)
    {
        long? limit = Limit("processes");

        // The threads of all users are counted in one file, which mostly spares a look at every process.
        // The limit does not bind root.
        bool isNear = limit - Figure(Read("proc/loadavg"), "/") < enough;
        if (!isNear || Figure(Read("proc/self/status"), "Uid:") is not (> 0 and var user))
        {
            return null;
        }

        foreach (string folder in Directory.EnumerateDirectories(Path.Join(root, "proc")))
        {
            string name = Path.GetFileName(folder);
            string? status = char.IsAsciiDigit(name[0]) ? Read($"proc/{name}/status") : null;
            limit -= Figure(status, "Uid:") == user ? Figure(status, "Threads:") ?? 1 : 0;
        }

        return limit;
    }

    /// <summary>The CPUs that the process is bound to.</summary>
    public int[] AllowedCpus() => Cpus(Read("proc/self/status"), "Cpus_allowed_list:");

    /// <summary>The CPUs of its nearest control group that lists any, or else those of the machine.</summary>
    public int[] GroupCpus() => Groups("cpuset")
        .Select(group => Cpus(Read($"{group}/cpuset.cpus.effective") ?? Read($"{group}/cpuset.effective_cpus")))
        .FirstOrDefault(cpus => cpus.Length > 0) ?? Cpus(Read("sys/devices/system/cpu/online"));

    /// <summary>A CPU, and the other hardware threads of its core.</summary>
    public int[] CpusOfCore(int cpu) =>
        Cpus(Read($"sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list") ?? $"{cpu}");

    public static long? Least(long? first, long? second) => first is null || second < first ? second : first;

    /// <summary>The folders of the process's groups for a controller, from its own up to the top.</summary>
    private List<string> Groups(string controller)
    {
        List<string> folders = [];
        foreach (string line in Read("proc/self/cgroup")?.Split('\n') ?? [])
        {
            // The second version has one tree for all controllers, and names none.
            if (line.Split(':', 3) is [_, var named, var own] && (named.Length == 0 || named == controller))
            {
                for (string? group = own; group is not null; group = Path.GetDirectoryName(group))
                {
                    folders.Add($"sys/fs/cgroup/{named}{group}");
                }
            }
        }

        return folders;
    }

    /// <summary>The whole number that follows a label.</summary>
    private static long? Figure(string? text, string label = "")
    {
        int at = text?.IndexOf(label, StringComparison.Ordinal) ?? -1;
        ReadOnlySpan<char> rest = at < 0 ? "" : text.AsSpan(at + label.Length).TrimStart();
        int end = rest.IndexOfAny(" \t\n");
        return long.TryParse(end < 0 ? rest : rest[..end], CultureInfo.InvariantCulture, out long found) ? found : null;
    }

    /// <summary>The numbers of a list such as "0-3,8" that follows a label.</summary>
    private static int[] Cpus(string? text, string label = "")
    {
        string? line = text?.Split('\n').FirstOrDefault(each => each.StartsWith(label, StringComparison.Ordinal));
        return
        [
            .. from range in line?[label.Length..].Split(',') ?? []
               let ends = range.Split('-')
               where Figure(ends[0]) is not null
               let first = (int)Figure(ends[0])!
               from cpu in Enumerable.Range(first, (int)(Figure(ends[^1]) ?? first) - first + 1)
               select cpu,
        ];
    }

    private string? Read(string name)
    {
        string path = Path.Join(root, name);
        try
        {
            return File.Exists(path) ? File.ReadAllText(path) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A process may end, or be hidden, between the listing and the reading.
            return null;
        }
    }
}
