using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;

namespace Kiln.Client;

/// <summary>
/// Keeps one agent in its current outfit. Refreshes run one at a time and in the background, so an
/// old result never replaces a newer one. All that is asked during one is served by the next.
/// Viewers do not ask twice, so a failure is retried until it passes or the agent leaves.
/// </summary>
public sealed class OutfitUpdater : IDisposable
{
    private readonly KilnApi _kiln;
    private readonly Guid _agent;
    private readonly IWearer _wearer;
    private readonly Schedule _schedule;
    private readonly CofVersions _versions = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly SemaphoreSlim _asked = new(0);
    private readonly object _lock = new();
    private readonly object _wearing = new();
    private Appearance? _worn;
    private TaskCompletionSource<Appearance?>? _next;
    private volatile string? _fault;

    public OutfitUpdater(KilnApi kiln, Guid agent, IWearer wearer, Schedule schedule)
    {
        _kiln = kiln;
        _agent = agent;
        _wearer = wearer;
        _schedule = schedule;
        Task.Run(RunAsync);
    }

    /// <summary>Why the last refresh failed, or null if it did not.</summary>
    public string? Fault => _fault;

    /// <summary>The version for the wearer's own message, or null if it must have none.</summary>
    public int? WearerVersion
    {
        get
        {
            lock (_lock)
            {
                return _versions.Answered;
            }
        }
    }

    /// <summary>The version that the viewer has posted and is still waiting for, if any.</summary>
    public int? UnansweredVersion
    {
        get
        {
            lock (_lock)
            {
                return _versions.Unanswered;
            }
        }
    }

    /// <summary>
    /// Returns at once. The task gives the result of a refresh that begins after this call, or
    /// null if that one failed.
    /// </summary>
    public Task<Appearance?> UpdateAsync(int? postedVersion = null)
    {
        lock (_lock)
        {
            if (_stop.IsCancellationRequested)
            {
                return Task.FromResult<Appearance?>(null);
            }
            _versions.Post(postedVersion);
            if (_next is null)
            {
                _next = new(TaskCreationOptions.RunContinuationsAsynchronously);
                _asked.Release();
            }
            return _next.Task;
        }
    }

    public void Dispose()
    {
        _stop.Cancel();
        lock (_lock)
        {
            _next?.TrySetResult(null);
        }
        _asked.Release();
    }

    private async Task RunAsync()
    {
        TimeSpan pause = Timeout.InfiniteTimeSpan;
        int failures = 0;
        int mendings = 0;
        while (true)
        {
            await _asked.WaitAsync(pause).ConfigureAwait(false);
            if (!TryBegin(out var waiting, out int? version))
            {
                return;
            }
            Appearance? appearance = await TryToDressAsync(version).ConfigureAwait(false);
            waiting?.TrySetResult(appearance);

            if (waiting is not null)
            {
                mendings = 0;
            }
            if (appearance is null)
            {
                pause = _schedule.AfterFailure(failures++);
                continue;
            }
            failures = 0;
            pause = appearance.IsProvisional
                ? _schedule.AfterProvisionalResult(mendings++)
                : Timeout.InfiniteTimeSpan;
        }
    }

    private bool TryBegin(out TaskCompletionSource<Appearance?>? waiting, out int? version)
    {
        lock (_lock)
        {
            waiting = _next;
            version = _versions.Unanswered;
            if (_stop.IsCancellationRequested)
            {
                return false;
            }
            _next = null;
            return true;
        }
    }

    private async Task<Appearance?> TryToDressAsync(int? version)
    {
        try
        {
            Appearance appearance = await DressAsync(version).ConfigureAwait(false);
            _fault = null;
            return appearance;
        }
        catch (Exception e)
        {
            if (_fault is null && !_stop.IsCancellationRequested)
            {
                _wearer.Report(e);
            }
            _fault = e.Message;
            return null;
        }
    }

    private async Task<Appearance> DressAsync(int? version)
    {
        CancellationToken stop = _stop.Token;
        var appearance = await _kiln.RefreshAsync(_agent, version, stop).ConfigureAwait(false);
        var files = new Dictionary<Guid, byte[]>();
        foreach (Bake bake in appearance.Bakes.Where(bake => bake.HasFile))
        {
            if (!files.ContainsKey(bake.Id) && !_wearer.HasBake(bake.Id))
            {
                files[bake.Id] = await _kiln.FetchBakeAsync(bake.Id, stop).ConfigureAwait(false);
            }
        }
        stop.ThrowIfCancellationRequested();

        lock (_wearing)
        {
            _wearer.Wear(appearance, files);
            _worn = appearance;
            lock (_lock)
            {
                _versions.Answer(version);
            }
            _wearer.Announce();
            _wearer.Save();
        }
        if (appearance.HasAttachments)
        {
            _ = Task.Run(() => CorrectHeightAsync(appearance), CancellationToken.None);
        }
        return appearance;
    }

    // This runs beside later refreshes, and is dropped as soon as one of them has been worn.
    private async Task CorrectHeightAsync(Appearance appearance)
    {
        for (int failures = 0; IsStillWorn(appearance); failures++)
        {
            try
            {
                float height = await _kiln.MeasureAsync(_agent, _stop.Token).ConfigureAwait(false);
                SetHeight(appearance, height);
                return;
            }
            catch (Exception e) when (e is KilnException or OperationCanceledException)
            {
                await Task.Delay(_schedule.AfterFailure(failures)).ConfigureAwait(false);
            }
        }
    }

    private bool IsStillWorn(Appearance appearance)
    {
        lock (_wearing)
        {
            return _worn == appearance && !_stop.IsCancellationRequested;
        }
    }

    private void SetHeight(Appearance appearance, float height)
    {
        lock (_wearing)
        {
            if (IsStillWorn(appearance))
            {
                _wearer.SetHeight(height);
                _wearer.Save();
            }
        }
    }
}
