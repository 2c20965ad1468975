using KllrGpu;
using KllrGpu.Plots;

Figures.Summary([Kllr.Analyze(Line.Catalog, Line.Options, new AnalysisOptions())]).Save("line.png");
return File.ReadAllBytes("line.png").AsSpan(1).StartsWith("PNG"u8) ? Line.Check(Line.Catalog) : 1;
