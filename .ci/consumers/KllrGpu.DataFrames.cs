using KllrGpu.DataFrames;
using Microsoft.Data.Analysis;

var frame = new DataFrame(new DoubleDataFrameColumn("x", Line.X), new DoubleDataFrameColumn("y", Line.Y));
return Line.Check(frame.ToCatalog());
