namespace KllrGpu.Sums;

/// <summary>Multiplies out, symbolically, each sum of a target in the sums of a cell.</summary>
internal sealed class TransferProgram
{
    private readonly Model _model;
    private readonly MonomialSet _targets;
    private readonly Dictionary<Monomial, List<Entry>> _expansions = [];
    private readonly List<Step> _steps = [];

    /// <summary>In a target, the power of k is the number of its <see cref="TransferShape.Kernel"/>.</summary>
    public TransferProgram(
        Model model, Window window, MonomialSet targets, MonomialSet cell, int kernelTerms = 1, double faint = 0)
    {
        _model = model;
        _targets = targets;
        Window = window;
        TargetSums = targets.Count;
        CellSums = cell.Count;

        var readers = new List<List<Entry>>();
        int entries = 0, raised = 0;
        foreach (Monomial target in targets)
        {
            raised = Math.Max(raised, target[Variables.Kernel] - 1);
            foreach (Entry entry in Expand(target))
            {
                if (Sources.Add(entry.Source) == readers.Count)
                {
                    readers.Add([]);
                }

                readers[Sources.Find(entry.Source)].Add(entry);
                entries++;
            }
        }

        Shape = new TransferShape(model, Sources.Count, entries, _steps.Count, raised, kernelTerms, faint);
        Table = new int[Shape.TableLength];
        WriteSources(readers, cell);
        for (int i = 0; i < _steps.Count; i++)
        {
            Table[Shape.Step(i)] = _steps[i].Sum.Coefficient;
            Table[Shape.Step(i) + 1] = _steps[i].Smaller?.Coefficient ?? TransferShape.Unit;
            Table[Shape.Step(i) + 2] = _steps[i].Factor;
        }
    }

    public Window Window { get; }

    public int TargetSums { get; }

    public int CellSums { get; }

    /// <summary>The sums of a cell, each with a kernel, of which the targets are made.</summary>
    public MonomialSet Sources { get; } = new();

    public TransferShape Shape { get; }

    public int[] Table { get; }

    public Transfer<HostBuffer<double>, HostBuffer<int>> OnHost => new(Shape, Window, Table);

    private void WriteSources(List<List<Entry>> readers, MonomialSet cell)
    {
        int next = 0;
        for (int source = 0; source < Sources.Count; source++)
        {
            int at = TransferShape.Source(source);
            Table[at] = cell.Find(Sources[source].Without(Variables.Kernel));
            Table[at + 1] = Shape.Kernel(Sources[source][Variables.Kernel]);
            Table[at + 2] = next;
            foreach (Entry entry in readers[source])
            {
                entry.Coefficient = Shape.Entry(next);
                Table[Shape.Target(next++)] = entry.Target;
            }

            Table[at + 3] = next;
        }
    }

    /// <summary>A monomial's polynomial is that of a smaller one, times the linear form of the last variable.</summary>
    private List<Entry> Expand(Monomial target)
    {
        if (_expansions.TryGetValue(target, out List<Entry>? entries))
        {
            return entries;
        }

        _expansions[target] = entries = [];
        if (target[Variables.Kernel] is > 1 and var raised)
        {
            // Only the kernel differs from that of a line's sum, so the coefficients are the same.
            Expand(target.Without(Variables.Kernel))
                .ForEach(plain => Add(plain.Source.Times(Variables.Kernel, raised), plain, TransferShape.Unit));
            return entries;
        }

        if (target.Last < new Variables(_model).Offset(0))
        {
            Add(target, null, TransferShape.Unit);
            return entries;
        }

        foreach (Entry smaller in Expand(target.Times(target.Last, -1)))
        {
            foreach (LinearTerm part in LinearForm(target.Last))
            {
                Add(part.Variable < 0 ? smaller.Source : smaller.Source.Times(part.Variable), smaller, part.Factor);
            }
        }

        return entries;

        void Add(Monomial source, Entry? smaller, int factor)
        {
            Entry? sum = entries.Find(entry => entry.Source.Equals(source));
            if (sum is null)
            {
                entries.Add(sum = new Entry(_targets.Find(target), source));
            }

            _steps.Add(new Step(sum, smaller, factor));
        }
    }

    /// <summary>u = shift + u′, and z = shift + z′ + slopeChange·u′, where a prime marks the cell's variable.</summary>
    private List<LinearTerm> LinearForm(int variable)
    {
        var variables = new Variables(_model);
        var shape = new TransferShape(_model, 0, 0, 0);
        int regressor = variable - variables.Offset(0), response = variable - variables.Residual(0);
        if (response < 0)
        {
            int factor = regressor == 0 ? TransferShape.OffsetFactor : TransferShape.Unit;
            return [new(-1, TransferShape.OffsetShift(regressor)), new(variable, factor)];
        }

        List<LinearTerm> parts = [new(-1, shape.ResidualShift(response)), new(variable, TransferShape.Unit)];
        for (int a = 0; a < _model.Regressors; a++)
        {
            parts.Add(new LinearTerm(variables.Offset(a), shape.SlopeDifference(response, a)));
        }

        return parts;
    }

    /// <summary>A coefficient times a variable, or times 1 if that is −1.</summary>
    private sealed record LinearTerm(int Variable, int Factor);

    private sealed record Step(Entry Sum, Entry? Smaller, int Factor);

    private sealed class Entry(int target, Monomial source)
    {
        public int Target => target;

        public Monomial Source => source;

        public int Coefficient { get; set; }
    }
}
