namespace KllrGpu.Plots.Panels;

/// <summary>The characters that LaTeX's commands stand for, as far as axes commonly need them.</summary>
internal static class LatexSymbols
{
    public const string ThinSpace = "\u2009";

    private const string Relations = "=<>≤≥≠≈∼≃≡∝≲≳≪≫→←∈";
    private const string Operators = "+−±∓×·";
    private const string PlainCapitals = "BEFHILMR";
    private const string ScriptCapitals = "ℬℰℱℋℐℒℳℛ";

    /// <summary>Each word is a command's name, followed by its one character.</summary>
    private const string Named = """
        alphaα betaβ gammaγ deltaδ epsilonϵ varepsilonε zetaζ etaη thetaθ varthetaϑ iotaι kappaκ lambdaλ muμ nuν xiξ
        piπ varpiϖ rhoρ varrhoϱ sigmaσ varsigmaς tauτ upsilonυ phiϕ varphiφ chiχ psiψ omegaω
        GammaΓ DeltaΔ ThetaΘ LambdaΛ XiΞ PiΠ SigmaΣ UpsilonΥ PhiΦ PsiΨ OmegaΩ
        odot☉ sun☉ oplus⊕ earth⊕ star★ bigstar★ ast∗ bullet• circ∘ degree° deg° prime′ arcmin′ arcsec″ AAÅ
        pm± mp∓ times× cdot· div÷ le≤ leq≤ leqslant≤ ge≥ geq≥ geqslant≥ ne≠ neq≠ lt< gt> approx≈ sim∼ simeq≃ equiv≡
        propto∝ lesssim≲ gtrsim≳ ll≪ gg≫ to→ rightarrow→ leftarrow← in∈ infty∞ partial∂ nabla∇ ellℓ hbarℏ
        perp⊥ parallel∥ langle⟨ rangle⟩ vert| lvert| rvert| mid| sum∑ int∫ dagger† ldots… dots… cdots⋯
        %% __ $$ {{ }} && ## |‖
        """;

    private static readonly Dictionary<string, string> Symbols =
        Named.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .ToDictionary(word => word[..^1], word => word[^1..]);

    private static readonly string[] Functions =
        "log lg ln exp sin cos tan sinh cosh tanh arcsin arccos arctan min max det".Split(' ');

    /// <summary>What a command without arguments draws, or null if it is no such command.</summary>
    public static string? Of(string command) => command switch
    {
        "," or ":" or "thinspace" => ThinSpace,
        ";" or " " => " ",
        "quad" or "qquad" => "\u2003",
        "!" or "displaystyle" or "textstyle" or "big" or "Big" or "bigl" or "bigr" or "Bigl" or "Bigr" => "",
        _ => Symbols.GetValueOrDefault(command),
    };

    public static char? AccentOf(string command) => command switch
    {
        "bar" or "overline" => '¯',
        "hat" or "widehat" => 'ˆ',
        "tilde" or "widetilde" => '˜',
        "dot" => '˙',
        "ddot" => '¨',
        "vec" => '→',
        _ => null,
    };

    public static bool IsFunction(string command) => Functions.Contains(command);

    /// <summary>What a typed character means in mathematics.</summary>
    public static string InMath(string typed) => typed switch
    {
        "-" => "−",
        "*" => "∗",
        "'" => "′",
        "~" => " ",
        _ => typed,
    };

    /// <summary>A calligraphic capital, where the font has one.</summary>
    public static string InScript(string symbol) => symbol is [var letter] && PlainCapitals.Contains(letter)
        ? $"{ScriptCapitals[PlainCapitals.IndexOf(letter)]}"
        : symbol;

    /// <summary>LaTeX slants Latin letters and small Greek ones.</summary>
    public static bool IsSlanted(char letter) => char.IsAsciiLetter(letter) || letter is >= 'α' and <= 'ϵ';

    /// <summary>An operator with nothing before it to work on is a sign, which stays close to its number.</summary>
    public static bool IsSpaced(char sign, char after) => sign == ',' || Relations.Contains(sign)
        || (Operators.Contains(sign) && !char.IsWhiteSpace(after) && after is not ('(' or '[' or '/'));
}
