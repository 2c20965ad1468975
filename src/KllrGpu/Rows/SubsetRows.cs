using System.Runtime.CompilerServices;
using KllrGpu.Data;

namespace KllrGpu.Rows;

/// <summary>Gives each row the number of its subset, or −1 for none. Several threads call it at once.</summary>
internal delegate void Labeler(RowBatch rows, Span<int> labels);

/// <summary>
/// The rows that have one label. They keep their keys, so their counts are those of the whole catalog.
/// </summary>
internal sealed class SubsetRows : RowSource
{
    private readonly CatalogRows _all;
    private readonly Labeler _labeler;
    private readonly int _label;

    public SubsetRows(CatalogRows all, Labeler labeler, int label)
        : base(all.Threads)
    {
        (_all, _labeler, _label) = (all, labeler, label);
        Head = new RowBatch(all.Head.Columns, 0);
        Head.Append(all.Head, 0, all.Head.Count);
        var tally = new RowTally(0);
        Keep(Head, new int[Head.Count], tally);
        if (IsSmall)
        {
            Record(all.Tally.ForSubset(tally));
        }
    }

    public override RowBatch Head { get; }

    public override CatalogRows Whole => _all;

    /// <summary>
    /// Reads a lap of one source, or of consecutive subsets together. The work gets the source's place, a block and its
    /// thread.
    /// </summary>
    public static void InParallel(IReadOnlyList<RowSource> sources, Action<int, RowBatch, int> work)
    {
        if (sources is [CatalogRows whole])
        {
            whole.InParallel((block, thread) => work(0, block, thread));
            return;
        }

        SubsetRows[] subsets = [.. sources.Cast<SubsetRows>()];
        var dealers = new Dealer?[sources[0].Threads];
        sources[0].Whole.InParallel((block, thread) =>
            (dealers[thread] ??= new Dealer(subsets, (subset, rows) => work(subset, rows, thread))).Deal(block));
        for (int subset = 0; subset < subsets.Length; subset++)
        {
            RowTally tally = subsets[subset].LapTally = new RowTally(0);
            foreach (Dealer dealer in dealers.OfType<Dealer>())
            {
                tally.Add(dealer.Finish(subset));
            }
        }
    }

    public override bool ReadInOrder(Func<RowBatch, bool> work)
    {
        RowTally tally = LapTally = new RowTally(0);
        var labels = new int[ColumnBlock.Capacity];
        return _all.ReadInOrder(block => work(Keep(block, labels, tally)));
    }

    protected override void ReadInParallel(Action<RowBatch, int> work) =>
        InParallel([this], (_, block, thread) => work(block, thread));

    private RowBatch Keep(RowBatch rows, int[] labels, RowTally tally)
    {
        _labeler(rows, labels.AsSpan(0, rows.Count));
        rows.Keep(labels, _label);
        tally.Use(rows);
        return rows;
    }

    /// <summary>One thread's blocks of the fitted columns, one for each subset, handed on when they fill.</summary>
    private sealed class Dealer
    {
        private readonly Labeler _labeler;
        private readonly RowLists _lists;
        private readonly Action<int, RowBatch> _work;
        private readonly RowBatch[] _blocks;
        private readonly RowTally[] _tallies;
        private readonly int[] _labels = new int[ColumnBlock.Capacity];

        /// <summary>The subsets must have consecutive labels.</summary>
        public Dealer(SubsetRows[] subsets, Action<int, RowBatch> work)
        {
            (_labeler, _work) = (subsets[0]._labeler, work);
            _blocks = [.. subsets.Select(subset => RowBatch.Block(subset.Whole.FittedColumns))];
            _lists = new RowLists(subsets[0]._label, subsets.Length);
            _tallies = [.. subsets.Select(_ => new RowTally(0))];
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Deal(RowBatch rows)
        {
            Span<int> labels = _labels.AsSpan(0, rows.Count);
            _labeler(rows, labels);
            _lists.Fill(labels);
            for (int subset = 0; subset < _blocks.Length; subset++)
            {
                if (_blocks[subset].Count + _lists[subset].Length > ColumnBlock.Capacity)
                {
                    HandOn(subset);
                }

                _blocks[subset].Append(rows, _lists[subset]);
            }
        }

        public RowTally Finish(int subset)
        {
            HandOn(subset);
            return _tallies[subset];
        }

        private void HandOn(int subset)
        {
            _tallies[subset].Use(_blocks[subset]);
            _work(subset, _blocks[subset]);
            _blocks[subset].Count = 0;
        }
    }
}
