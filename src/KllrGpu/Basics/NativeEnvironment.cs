namespace KllrGpu;

/// <summary>The environment that native libraries read. .NET keeps a copy of its own, which they do not see.</summary>
internal static partial class NativeEnvironment
{
    public static void Set(string name, string value) => _ = SetEnv(name, value, overwrite: 1);

    public static void SetIfAbsent(string name, string value) => _ = SetEnv(name, value, overwrite: 0);

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnv(string name, string value, int overwrite);
}
