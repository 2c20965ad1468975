using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;

namespace KllrGpu.Interop.Calls;

/// <summary>
/// What a call says to Python: any questions, one at a time, and then its reply. The thread that polls the call answers
/// them, so h5py and MPI are only ever used by the thread that called the package.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore without a wait handle holds nothing to release.")]
internal sealed class Dialogue
{
    private readonly SemaphoreSlim _turn = new(1);
    private readonly SemaphoreSlim _said = new(0);
    private readonly SemaphoreSlim _answered = new(0);
    private readonly ConcurrentQueue<long> _unneeded = [];
    private byte[] _answer = [];
    private long _questions;

    /// <summary>The latest message, once <see cref="Wait"/> has returned true.</summary>
    public Reply Message { get; private set; } = new();

    public bool Wait(int milliseconds) => _said.Wait(milliseconds);

    public void Say(Reply message)
    {
        Message = message;
        _said.Release();
    }

    public void Hear(byte[] answer)
    {
        _answer = answer;
        _answered.Release();
    }

    /// <summary>Has Python call a function. Python keeps the answer's arrays until told to forget its number.</summary>
    public (long Number, byte[] Json) Ask(long function, Action<Reply> arguments, CancellationToken cancellation)
    {
        _turn.Wait(cancellation);
        try
        {
            var question = new Reply();
            question.Whole("function", function);
            question.Whole("question", ++_questions);
            question.Wholes("forget", Unneeded());
            question.Object("arguments", () => arguments(question));
            Say(question.Finish());
            _answered.Wait(cancellation);
            return (_questions, _answer);
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Forget(long answer) => _unneeded.Enqueue(answer);

    private IEnumerable<long> Unneeded()
    {
        while (_unneeded.TryDequeue(out long answer))
        {
            yield return answer;
        }
    }
}
