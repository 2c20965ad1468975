namespace KllrGpu.Kernels;

/// <summary>Doubles that are multiplied and added together.</summary>
internal interface IProducts<TSelf>
    where TSelf : struct, IProducts<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf Of(double value);

    static abstract TSelf Load(ref double source);

    /// <summary>a·b + c, fused where the hardware does so.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    void Store(ref double destination);
}

/// <summary>
/// Doubles that are worked on together: a vector register on a CPU, or the single value of a device thread. Formulas
/// are written once against this interface, and compiled for each.
/// </summary>
internal interface ILane<TSelf> : IProducts<TSelf>
    where TSelf : struct, ILane<TSelf>
{
    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    /// <summary>sum += a·b. Done in place, it spares the JIT's copy of each sum in each turn of a loop.</summary>
    static abstract void AddProduct(ref TSelf sum, TSelf a, TSelf b);

    /// <summary>The greater of two values. Neither may be NaN.</summary>
    static abstract TSelf Max(TSelf left, TSelf right);

    /// <summary><paramref name="value"/> where left &lt; right, and 0 elsewhere. Neither side may be NaN.</summary>
    static abstract TSelf WhereLess(TSelf left, TSelf right, TSelf value);

    TSelf Abs();

    TSelf Floor();

    /// <summary>The leading 26 bits of the significand. The product of two such values is exact.</summary>
    TSelf Leading();

    /// <summary>Moves the low 12 bits into the sign and exponent, which turns the integer n + 1023 into 2ⁿ.</summary>
    TSelf ShiftIntoExponent();
}

/// <summary>32-bit words that are worked on together, as <see cref="ILane{TSelf}"/> is for doubles.</summary>
internal interface IWords<TSelf>
    where TSelf : struct, IWords<TSelf>
{
    static abstract int Count { get; }

    /// <summary>0, 1, 2 and so on.</summary>
    static abstract TSelf Indices { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator ^(TSelf left, TSelf right);

    static abstract TSelf operator >>(TSelf value, int bits);

    static abstract TSelf Of(uint value);

    /// <summary>Adds 1 where <paramref name="word"/> is at least <paramref name="threshold"/>.</summary>
    TSelf CountAtLeast(TSelf word, uint threshold);

    bool AnyAtLeast(uint threshold);

    /// <summary>The count that each random word gives. See <see cref="PoissonCount"/>.</summary>
    TSelf ToPoisson();

    /// <summary>Stores each word, which must be below 2²⁴, as a double.</summary>
    void StoreDoubles(ref double destination);
}
