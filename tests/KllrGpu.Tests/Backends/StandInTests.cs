using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using KllrGpu.Backends.Device;
using KllrGpu.Kernels.Device;

namespace KllrGpu.Tests.Backends;

/// <summary>The tests of CUDA are only as good as the driver under them is strict.</summary>
public class StandInTests
{
    [Theory]
    [InlineData("frobnicate.f64 %fd0, %fd0;", "frobnicate")]
    [InlineData("add.rz.s32.f64 %fd0, %fd0, %fd0;", "add")]
    [InlineData("add.f64 %fd0, %fd0, %fd7;", "%fd7")]
    [InlineData(".unheard .b8 bytes[8];", ".unheard")]
    public void UnknownPtxIsAnError(string line, string culprit)
    {
        using Accelerator gpu = DeviceFinder.Open(Hardware.Cuda()[0]);
        Assert.Equal(CudaError.CUDA_SUCCESS, Load("add.f64 %fd0, %fd0, %fd0;", out _));
        Assert.Equal(CudaError.CUDA_ERROR_INVALID_PTX, Load(line, out string? log));
        Assert.Contains(culprit, log);

        static CudaError Load(string line, out string? log) => CudaAPI.CurrentAPI.LoadModule(
            out _,
            ".version 7.0\n.target sm_60\n.address_size 64\n.visible .entry Run(.param .b32 unused)\n"
                + $"{{\n.reg .f64 %fd<1>;\n{line}\nret;\n}}\n",
            out log);
    }

    [Fact]
    public void AKernelRunsOnlyWhenItIsWaitedForAndMustKeepToItsArray()
    {
        Assert.SkipWhen(StandIn.HasRealGpu, "A real GPU is less strict.");

        // The fault spoils the context, so this one is not shared with other tests, and cannot be disposed of.
        Accelerator gpu = DeviceFinder.Open(Hardware.Cuda()[0]);
        var launch = gpu.LoadAutoGroupedKernel<ILGPU.Index1D, int, int, Numbering>(EntryPoint.Run);
        var values = gpu.Allocate1D<double>(3);
        AcceleratorStream stream = gpu.CreateStream();

        launch(stream, 3, 3, 3, new Numbering(new(values.View)));
        Assert.All(values.GetAsArray1D(), value => Assert.True(double.IsNaN(value)));
        stream.Synchronize();
        Assert.Equal([0.0, 0.5, 1.0], values.GetAsArray1D());

        launch(stream, 4, 4, 4, new Numbering(new(values.View)));
        var error = Assert.Throws<CudaException>(stream.Synchronize);
        Assert.Equal(nameof(CudaError.CUDA_ERROR_ILLEGAL_ADDRESS), error.Error);
    }

    [Theory]
    [InlineData("opencl")]
    [InlineData("cuda")]
    public void RatesAreMeasured(string hardware)
    {
        DeviceRates rates = RateProbe.Measure(Fits.Plain.On(hardware).FoundDevices![0], steps: 64);
        Assert.All([rates.Doubles, rates.Floats], rate => Assert.True(double.IsFinite(rate) && rate > 0));
    }

    internal readonly record struct Numbering(View<double> Values) : IKernel
    {
        public void Run(int item) => Values[item] = 0.5f * item;
    }
}
