return Line.Check(Line.Catalog);
