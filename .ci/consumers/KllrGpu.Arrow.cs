using Apache.Arrow;
using KllrGpu.Arrow;

using RecordBatch batch = new RecordBatch.Builder()
    .Append("x", nullable: false, new DoubleArray.Builder().AppendRange(Line.X).Build())
    .Append("y", nullable: false, new DoubleArray.Builder().AppendRange(Line.Y).Build())
    .Build();
return Line.Check(batch.ToCatalog());
