using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;

namespace Kiln.Client;

/// <summary>
/// Runs one agent's OutfitFollower in the background, against kilnd and the simulator, until the
/// agent is gone. It has no rules of its own. Any thread may call it, and none has to wait.
/// </summary>
public sealed class OutfitUpdater : IDisposable
{
    private const double TransitPause = 0.1;
    private const double LongestSleep = 10;

    private readonly KilnApi _kiln;
    private readonly Guid _agent;
    private readonly IWearer _wearer;
    private readonly OutfitFollower _follower;
    private readonly PresenceWriter _presence;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly CancellationTokenSource _stop = new();
    private readonly SemaphoreSlim _news = new(0);
    private readonly object _lock = new();
    private readonly Dictionary<int, TaskCompletionSource<Appearance?>> _waiting = [];
    private TaskCompletionSource<int?> _recount = NewPromise<int?>();
    private Dictionary<Guid, byte[]> _files = [];
    private volatile string? _fault;

    public OutfitUpdater(
        KilnApi kiln, Guid agent, IWearer wearer, Arrival arrival, Schedule schedule)
    {
        _kiln = kiln;
        _agent = agent;
        _wearer = wearer;
        _follower = new OutfitFollower(arrival, schedule, () => _clock.Elapsed.TotalSeconds);
        _presence = new PresenceWriter(kiln, agent, wearer, schedule, _stop.Token);
    }

    /// <summary>Why the last refresh failed, or null if it did not.</summary>
    public string? Fault => _fault;

    /// <summary>The task ends when the updater does, and never fails.</summary>
    public Task Start() => Task.Run(RunAsync);

    /// <summary>Tells the follower of something that has happened.</summary>
    public T Tell<T>(Func<OutfitFollower, T> happening)
    {
        lock (_lock)
        {
            if (_news.CurrentCount == 0)
            {
                _news.Release();
            }
            return happening(_follower);
        }
    }

    public void Tell(Action<OutfitFollower> happening) => Tell(follower =>
    {
        happening(follower);
        return true;
    });

    /// <summary>
    /// As Tell. The task gives the look once that has been taken into account and put on, or null
    /// if the attempt failed.
    /// </summary>
    public Task<Appearance?> UpdateAsync(Action<OutfitFollower> happening) => Tell(follower =>
    {
        if (_stop.IsCancellationRequested)
        {
            return Task.FromResult<Appearance?>(null);
        }
        happening(follower);
        if (!_waiting.ContainsKey(follower.Ticket))
        {
            _waiting[follower.Ticket] = NewPromise<Appearance?>();
        }
        return _waiting[follower.Ticket].Task;
    });

    /// <summary>
    /// The version that the viewer is to count from, or null if the agent has gone.
    /// </summary>
    public Task<int?> RecountAsync() => Tell(follower =>
    {
        follower.AskedToRecount();
        return _recount.Task;
    });

    public void Dispose()
    {
        _stop.Cancel();
        Tell(_ =>
        {
            _recount.TrySetResult(null);
            Answer(_ => true, null);
        });
    }

    private static TaskCompletionSource<T> NewPromise<T>() =>
        new(TaskCreationOptions.RunContinuationsAsynchronously);

    private async Task RunAsync()
    {
        while (!_stop.IsCancellationRequested && !_wearer.IsGone)
        {
            double pause = TransitPause;
            try
            {
                pause = _wearer.IsInTransit ? TransitPause : TakeStep();
            }
            catch (Exception e)
            {
                Fail(e);
                Tell(follower => follower.Asked(mustAnnounce: true));
            }
            await _news.WaitAsync(TimeSpan.FromSeconds(pause)).ConfigureAwait(false);
        }
        Dispose();
    }

    // Returns the seconds until there may be more to do.
    private double TakeStep()
    {
        Action work;
        lock (_lock)
        {
            Step step = _follower.Next();
            _wearer.Leave(_follower.Note);
            if (step == Step.Wait)
            {
                Answer(_follower.HasServed, _follower.Look);
                Answer(_follower.HasFailed, null);
                double pause = _follower.WakeAt - _clock.Elapsed.TotalSeconds;
                return Math.Max(0.001, Math.Min(pause, LongestSleep));
            }
            work = Prepare(step);
        }
        work();
        return 0;
    }

    // What the step needs is taken under the lock. The step itself may be slow, and runs outside
    // it.
    private Action Prepare(Step step)
    {
        Appearance look = _follower.Look!;
        Wearing departures = _follower.Departures;
        int label = _follower.Label ?? 0;
        Dictionary<Guid, byte[]> files = _files;
        return step switch
        {
            Step.Refresh => () => Task.Run(() => RefreshAsync(departures)),
            Step.Wear => () => _presence.Wear(look, files),
            Step.Announce => _wearer.Announce,
            Step.Record => () => _presence.Record(look),
            Step.Remind => _wearer.Remind,
            Step.TellWearer => () => _wearer.TellWearer(label),
            Step.Recount => () => Recount(look.FolderId, label),
            Step.HandOver => _wearer.HandOver,
            _ => throw new ArgumentOutOfRangeException(nameof(step)),
        };
    }

    private void Answer(Func<int, bool> isDue, Appearance? look)
    {
        foreach (int ticket in _waiting.Keys.Where(isDue).ToArray())
        {
            _waiting[ticket].SetResult(look);
            _waiting.Remove(ticket);
        }
    }

    private async Task RefreshAsync(Wearing departures)
    {
        try
        {
            CancellationToken stop = _stop.Token;
            var result = await _kiln.RefreshAsync(_agent, departures, stop).ConfigureAwait(false);
            var files = new Dictionary<Guid, byte[]>();
            foreach (Bake bake in result.Bakes.Where(bake => bake.HasFile))
            {
                if (!files.ContainsKey(bake.Id) && !_wearer.HasBake(bake.Id))
                {
                    files[bake.Id] =
                        await _kiln.FetchBakeAsync(bake.Id, stop).ConfigureAwait(false);
                }
            }
            bool isNewHere = files.Count > 0 || !_wearer.IsSeenIn(result);
            _fault = null;
            Tell(follower =>
            {
                _files = files;
                follower.Baked(result, isNewHere);
            });
        }
        catch (Exception e)
        {
            Fail(e);
            Tell(follower => follower.Failed());
        }
    }

    private void Recount(Guid folder, int version)
    {
        _wearer.Recount(folder, version);
        lock (_lock)
        {
            _recount.TrySetResult(version);
            _recount = _stop.IsCancellationRequested ? _recount : NewPromise<int?>();
        }
    }

    private void Fail(Exception failure)
    {
        if (_fault is null && !_stop.IsCancellationRequested)
        {
            _wearer.Report(failure);
        }
        _fault = failure.Message;
    }
}
