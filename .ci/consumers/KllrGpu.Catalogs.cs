using KllrGpu.Catalogs;

File.WriteAllLines("line.csv", ["x,y", .. Line.X.Zip(Line.Y, (x, y) => FormattableString.Invariant($"{x},{y}"))]);
return Line.Check(CatalogFile.Open("line.csv"));
