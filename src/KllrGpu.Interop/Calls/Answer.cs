using System.Text.Json;

namespace KllrGpu.Interop.Calls;

/// <summary>What a Python function returned. Its arrays are valid until it is disposed.</summary>
internal sealed class Answer : IDisposable
{
    private readonly Dialogue _dialogue;
    private readonly long _number;

    /// <summary>Asks, and waits.</summary>
    public Answer(Call call, long function, Action<Reply> arguments)
    {
        _dialogue = call.Dialogue;
        (_number, byte[] json) = _dialogue.Ask(function, arguments, call.Cancellation);
        Values = new Request(JsonElement.Parse(json), call);
    }

    public Request Values { get; }

    public void Dispose() => _dialogue.Forget(_number);
}
