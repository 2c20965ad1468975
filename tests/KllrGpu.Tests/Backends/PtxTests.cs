using System.Diagnostics;
using System.Text.RegularExpressions;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime.Cuda;
using KllrGpu.Backends.Device;
using KllrGpu.Kernels.Device;

namespace KllrGpu.Tests.Backends;

public partial class PtxTests
{
    private static readonly Type[] Kernels =
        [.. typeof(IKernel).Assembly.GetTypes()
            .Where(type => type.IsValueType && type.IsAssignableTo(typeof(IKernel)))];

    public static TheoryData<string> Names => [.. Kernels.Select(kernel => kernel.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void EveryKernelAssemblesWithoutSpillsOrLocalMemory(string name)
    {
        string? ptxas = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? "ptxas.exe" : "ptxas"))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(ptxas is null, "Needs NVIDIA's ptxas on the PATH. .ci/get-ptxas fetches it on Debian.");
        using var folder = new TempFolder();
        foreach (var (architecture, target) in new[] { (CudaArchitecture.SM_70, "sm_70"),
            (CudaArchitecture.SM_80, "sm_80"), (CudaArchitecture.SM_80, "sm_90") })
        {
            string ptx = Compile(Kernels.Single(kernel => kernel.Name == name), architecture);
            string[] arguments =
                ["-v", $"-arch={target}", folder.Write("kernel.ptx", ptx), "-o", folder["kernel.cubin"]];
            using Process assembler =
                Process.Start(new ProcessStartInfo(ptxas, arguments) { RedirectStandardError = true })!;
            string log = assembler.StandardError.ReadToEnd();
            assembler.WaitForExit();

            Assert.True(assembler.ExitCode == 0, log);
            TestContext.Current.TestOutputHelper!.WriteLine($"{name} {target}: {Registers().Match(log).Value}");
            Assert.NotEmpty(Frames().Matches(log));
            Assert.All(Frames().Matches(log), frame =>
                Assert.Equal("0 bytes stack frame, 0 bytes spill stores, 0 bytes spill loads", frame.Value));
            Assert.DoesNotContain(".local", ptx);
            Assert.DoesNotContain(".approx", ptx);
        }
    }

    private static string Compile(Type kernel, CudaArchitecture architecture)
    {
        using Context context = DeviceFinder.CreateContext(Backend.Emulator);
        using var backend = new PTXBackend(context, architecture, CudaInstructionSet.ISA_70, null!);
        var entry = EntryPointDescription.FromImplicitlyGroupedKernel(
            typeof(KllrGpu.Kernels.Device.EntryPoint).GetMethod("Run")!.MakeGenericMethod(kernel));
        return ((PTXCompiledKernel)backend.Compile(entry, default)).PTXAssembly;
    }

    [GeneratedRegex(@"\d+ bytes stack frame, \d+ bytes spill stores, \d+ bytes spill loads")]
    private static partial Regex Frames();

    [GeneratedRegex(@"\d+ registers")]
    private static partial Regex Registers();
}
