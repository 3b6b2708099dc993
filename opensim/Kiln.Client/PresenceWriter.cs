using System;
using System.Collections.Generic;
using System.Threading;
using System.Threading.Tasks;

namespace Kiln.Client;

/// <summary>
/// Changes a wearer's presence, and sees to the slow things that follow from that and that no
/// message waits for: the height with attachments, and the avatar record.
/// </summary>
internal sealed class PresenceWriter(
    KilnApi kiln, Guid agent, IWearer wearer, Schedule schedule, CancellationToken stop)
{
    private readonly object _lock = new();
    private Appearance? _worn;
    private Task _saves = Task.CompletedTask;
    private bool _isSaveQueued;

    public void Wear(Appearance appearance, IReadOnlyDictionary<Guid, byte[]> files)
    {
        lock (_lock)
        {
            wearer.Wear(appearance, files);
            _worn = appearance;
        }
        if (appearance.HasAttachments)
        {
            _ = Task.Run(() => CorrectHeightAsync(appearance), CancellationToken.None);
        }
    }

    public void Record(Appearance appearance)
    {
        lock (_lock)
        {
            wearer.Record(appearance);
            QueueSave();
        }
    }

    private void QueueSave()
    {
        if (!_isSaveQueued)
        {
            _isSaveQueued = true;
            _saves = _saves.ContinueWith(_ => Save(), TaskScheduler.Default);
        }
    }

    private void Save()
    {
        lock (_lock)
        {
            _isSaveQueued = false;
        }
        try
        {
            wearer.Save();
        }
        catch (Exception e)
        {
            wearer.Report(e);
        }
    }

    // This runs beside later refreshes, and is dropped as soon as one of them has been worn.
    private async Task CorrectHeightAsync(Appearance appearance)
    {
        for (int failures = 0; IsStillWorn(appearance); failures++)
        {
            try
            {
                SetHeight(appearance, await kiln.MeasureAsync(agent, stop).ConfigureAwait(false));
                return;
            }
            catch (Exception e) when (e is KilnException or OperationCanceledException)
            {
                var pause = TimeSpan.FromSeconds(schedule.AfterFailure(failures));
                await Task.Delay(pause, CancellationToken.None).ConfigureAwait(false);
            }
        }
    }

    private bool IsStillWorn(Appearance appearance)
    {
        lock (_lock)
        {
            return _worn == appearance && !stop.IsCancellationRequested;
        }
    }

    private void SetHeight(Appearance appearance, float height)
    {
        lock (_lock)
        {
            if (IsStillWorn(appearance))
            {
                wearer.SetHeight(height);
                QueueSave();
            }
        }
    }
}
