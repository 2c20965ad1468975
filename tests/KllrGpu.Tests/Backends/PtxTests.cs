using System.Text.RegularExpressions;
using ILGPU.Runtime.Cuda;

namespace KllrGpu.Tests.Backends;

public partial class PtxTests
{
    private static readonly (CudaArchitecture, string)[] Targets =
        [(CudaArchitecture.SM_70, "sm_70"), (CudaArchitecture.SM_80, "sm_80"), (CudaArchitecture.SM_80, "sm_90")];

    public static TheoryData<string> Names => [.. Ptx.Kernels.Select(kernel => kernel.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void EveryKernelAssemblesWithoutSpillsOrLocalMemory(string name)
    {
        Assert.SkipWhen(Ptx.Assembler is null, "Needs NVIDIA's ptxas on the PATH. .ci/get-ptxas fetches it on Debian.");
        foreach (var (architecture, target) in Targets)
        {
            string ptx = Ptx.Compile(Ptx.Kernels.Single(kernel => kernel.Name == name), architecture);
            string log = Ptx.Assemble(ptx, target);

            TestContext.Current.TestOutputHelper!.WriteLine($"{name} {target}: {Registers().Match(log).Value}");
            Assert.NotEmpty(Frames().Matches(log));
            Assert.All(Frames().Matches(log), frame =>
                Assert.Equal("0 bytes stack frame, 0 bytes spill stores, 0 bytes spill loads", frame.Value));
            Assert.DoesNotContain(".local", ptx);
            Assert.DoesNotContain(".approx", ptx);
        }
    }

    [GeneratedRegex(@"\d+ bytes stack frame, \d+ bytes spill stores, \d+ bytes spill loads")]
    private static partial Regex Frames();

    [GeneratedRegex(@"\d+ registers")]
    private static partial Regex Registers();
}
