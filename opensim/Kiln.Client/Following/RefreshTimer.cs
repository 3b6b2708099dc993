using System;

namespace Kiln.Client;

/// <summary>
/// When an outfit is read: after it has stopped changing, one refresh at a time, and at a steady
/// pace. Each cause for a refresh gets a ticket, and a refresh serves all that were given before
/// it.
/// </summary>
internal sealed class RefreshTimer(Alarm alarm, Schedule schedule)
{
    private double _wantedAt = Alarm.Never;
    private double _begunAt = Alarm.LongAgo;
    private double _staleSince = alarm.Now;
    private int _begunFor;
    private bool _isRunning;
    private bool _hasChangedSinceBegun;
    private bool _isHalfDone;
    private int _failures;
    private int _mendings;

    public double ChangedAt { get; private set; } = Alarm.LongAgo;

    public int LastTicket { get; private set; }

    public int LastServed { get; private set; }

    public int LastFailed { get; private set; }

    /// <summary>Whether nothing has happened since the outfit was read.</summary>
    public bool IsCurrent => LastServed == LastTicket;

    /// <summary>Whether the refresh under way may have seen a change half made.</summary>
    public bool IsOvertaken =>
        _hasChangedSinceBegun && alarm.Now < _staleSince + schedule.LongestDelay;

    public void Ask(double delay)
    {
        if (IsCurrent)
        {
            _staleSince = alarm.Now;
        }
        LastTicket++;
        _mendings = 0;
        Recheck(delay);
    }

    /// <summary>
    /// Has the outfit read again, though there is no cause to think it has changed.
    /// </summary>
    public void Recheck(double delay) => _wantedAt = Math.Min(_wantedAt, alarm.Now + delay);

    public void NoteChange(bool removes)
    {
        Ask(0);
        ChangedAt = alarm.Now;
        _hasChangedSinceBegun = true;
        _isHalfDone |= removes;
    }

    public void NoteChangeIsDone() => _isHalfDone = false;

    public bool TryBegin()
    {
        double stillness = _isHalfDone ? schedule.StillnessAfterRemoval : schedule.Stillness;
        double stillAt = Math.Min(ChangedAt + stillness, _staleSince + schedule.LongestDelay);
        double dueAt = Math.Max(Math.Max(_wantedAt, stillAt), _begunAt + schedule.Pace);
        if (_isRunning || !alarm.HasPassed(dueAt))
        {
            return false;
        }
        _isRunning = true;
        _begunAt = alarm.Now;
        _begunFor = LastTicket;
        _wantedAt = Alarm.Never;
        _hasChangedSinceBegun = false;
        _isHalfDone = false;
        return true;
    }

    public void Succeed(bool isProvisional)
    {
        End();
        LastServed = _begunFor;
        _failures = 0;
        if (isProvisional)
        {
            Recheck(schedule.AfterProvisionalResult(_mendings++));
        }
    }

    public void Fail()
    {
        End();
        LastFailed = _begunFor;
        Recheck(schedule.AfterFailure(_failures++));
    }

    /// <summary>
    /// The result is of no use, so the refresh is made again as soon as it may be.
    /// </summary>
    public void Discard()
    {
        _isRunning = false;
        Recheck(0);
    }

    private void End()
    {
        _isRunning = false;
        _staleSince = alarm.Now;
    }
}
