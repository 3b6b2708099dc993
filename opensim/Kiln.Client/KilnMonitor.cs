using System;
using System.Collections.Concurrent;
using System.Collections.Generic;
using System.Threading;
using System.Threading.Tasks;

namespace Kiln.Client;

/// <summary>Keeps asking kilnd whether it is ready, so that nobody else waits to know.</summary>
public sealed class KilnMonitor(KilnApi kiln, TimeSpan interval) : IDisposable
{
    private static readonly TimeSpan UsualInterval = TimeSpan.FromSeconds(2);
    private static readonly ConcurrentDictionary<Uri, KilnMonitor> Monitors = new();

    private readonly CancellationTokenSource _stop = new();
    private readonly SingleFlight _check = new();
    private readonly HashSet<string> _instances = [];
    private volatile string? _fault = "it has not been asked yet";

    /// <summary>Raised when the verdict changes, or its reason does.</summary>
    public event Action? Changed;

    /// <summary>
    /// Raised when Kiln is ready after it was not, or a daemon answers that has newly started.
    /// Either may have lost its store.
    /// </summary>
    public event Action? Returned;

    /// <summary>Raised each time that kilnd says it is ready.</summary>
    public event Action? Confirmed;

    public bool IsReady => _fault is null;

    /// <summary>A sentence for the console.</summary>
    public string Verdict => _fault is string fault
        ? $"Kiln is not ready, so new logins bake for themselves: {fault}"
        : $"Kiln is ready at {kiln.Url}";

    /// <summary>
    /// The process's one monitor of that kilnd. A standalone's logins and regions must agree.
    /// </summary>
    public static KilnMonitor Of(KilnApi kiln) =>
        Monitors.GetOrAdd(kiln.Url, _ => new KilnMonitor(kiln, UsualInterval));

    public void Start() => Task.Run(PollAsync);

    /// <summary>Asks now, unless a question is under way. The task never fails.</summary>
    public Task CheckAsync() => _check.RunAsync(AskAsync);

    public void Dispose() => _stop.Cancel();

    private async Task PollAsync()
    {
        while (!_stop.IsCancellationRequested)
        {
            await CheckAsync().ConfigureAwait(false);
            await Task.Delay(interval).ConfigureAwait(false);
        }
    }

    private async Task AskAsync()
    {
        string? fault = null;
        bool hasReturned = false;
        try
        {
            string instance = await kiln.CheckAsync(_stop.Token).ConfigureAwait(false);
            hasReturned = _instances.Add(instance) || !IsReady;
        }
        catch (Exception e)
        {
            fault = e.Message;
        }
        if (fault != _fault && !_stop.IsCancellationRequested)
        {
            _fault = fault;
            Changed?.Invoke();
        }
        if (hasReturned)
        {
            Returned?.Invoke();
        }
        if (fault is null)
        {
            Confirmed?.Invoke();
        }
    }
}
