using KllrGpu.Catalogs.Expressions;

namespace KllrGpu.Catalogs.Tables;

/// <summary>A query, and where one table keeps its inputs.</summary>
/// <param name="Table">The table to read.</param>
/// <param name="Query">What to compute from it.</param>
/// <param name="Fields">The place of each of the query's inputs, and then of their masks.</param>
/// <param name="Missing">For each input, how its missing values are marked.</param>
internal sealed record BoundTable(ITable Table, Query Query, Field[] Fields, MissingValues[] Missing);
