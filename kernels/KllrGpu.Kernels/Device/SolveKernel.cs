namespace KllrGpu.Kernels.Device;

/// <summary>Solves one realization of one point, counting from <paramref name="FirstItem"/>.</summary>
internal readonly record struct SolveKernel(SolveBatch<View<double>, View<int>> Batch, int Realizations, int FirstItem)
    : IKernel
{
    public void Run(int item)
    {
        int point = (FirstItem + item) / Realizations;
        Solver<View<double>, View<int>>.Solve(Batch, point, FirstItem + item - point * Realizations);
    }
}
