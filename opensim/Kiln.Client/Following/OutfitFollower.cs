using System;
using System.Collections.Generic;
using System.Linq;

namespace Kiln.Client;

/// <summary>What an OutfitFollower wants done next.</summary>
public enum Step
{
    /// <summary>Nothing, until something happens or WakeAt has come.</summary>
    Wait,

    /// <summary>
    /// Have kilnd bake the folder with the Departures. Then call Baked or Failed.
    /// </summary>
    Refresh,

    /// <summary>Put the Look on the presence.</summary>
    Wear,

    /// <summary>Tell the observers what the presence has on.</summary>
    Announce,

    /// <summary>Make the Look's items the presence's wearables.</summary>
    Record,

    /// <summary>Give a client that knows only part of its outfit the recorded wearables.</summary>
    Remind,

    /// <summary>Send the Look to its wearer, under the Label.</summary>
    TellWearer,

    /// <summary>Set the folder's version, and the viewer's count of it, to the Label.</summary>
    Recount,

    /// <summary>
    /// Kiln cannot know what the client wears, so it must bake for itself. This is the end.
    /// </summary>
    HandOver,
}

/// <summary>
/// The rules by which a region follows one agent's outfit. It is told what happens, and is asked
/// what to do next. It waits for nothing and calls nobody, and is for one thread at a time.
/// </summary>
public sealed class OutfitFollower
{
    /// <summary>A post or a report can overtake the last change that it speaks of.</summary>
    private const double Overtaking = 0.1;

    /// <summary>
    /// The simulator says when it has placed an arrival. This is in case it does not.
    /// </summary>
    private const double SlowestPlacing = 2;

    private readonly Alarm _alarm;
    private readonly Schedule _schedule;
    private readonly Arrival _arrival;
    private readonly RefreshTimer _timer;
    private readonly Departures _departures;
    private readonly Loading _loading;
    private readonly WearerNews _wearer;
    private readonly Queue<Step> _steps = new();
    private Wearing _bakedDepartures = Wearing.Unknown;
    private double _observersWaitUntil;
    private bool _mustAnnounce;
    private bool _mustRecord;
    private bool _hasReported;
    private bool _mustRemind;
    private bool _mayHideALayer;
    private bool _hasEnded;
    private int _folderCopy;

    /// <param name="clock">Gives the seconds since some fixed moment.</param>
    public OutfitFollower(Arrival arrival, Schedule schedule, Func<double> clock)
    {
        _alarm = new Alarm(clock);
        _schedule = schedule;
        _arrival = arrival;
        _timer = new RefreshTimer(_alarm, schedule);
        _departures = new Departures(_alarm, schedule);
        _loading = new Loading(_alarm, schedule, arrival);
        _wearer = new WearerNews(_alarm, schedule, arrival.Note);
        _folderCopy = arrival.FolderCopy;

        bool isLogin = arrival.Origin == Origin.Login;
        _observersWaitUntil = isLogin ? _alarm.Now + schedule.FirstBake : Alarm.Never;
        if (arrival.Report is Wearing report)
        {
            _departures.Bring(report, isFromRecord: isLogin);
        }
        if (!isLogin)
        {
            _wearer.NoteActivity();
            _loading.NoteMorph();
        }
        _timer.Ask(SlowestPlacing);
    }

    /// <summary>What the agent is to be seen in. Null until the first bake.</summary>
    public Appearance? Look { get; private set; }

    /// <summary>
    /// The types of wearable for which the client does not wear what its folder has.
    /// </summary>
    public Wearing Departures => _departures.Current;

    /// <summary>
    /// For the wearer's message. LibreMetaverse takes 0 at any time, whereas a higher label than
    /// before makes it forget what it wears without a link.
    /// </summary>
    public int? Label => _hasReported && !IsViewer && !_wearer.WasAskedFor ? 0 : _wearer.Label;

    /// <summary>What the next region has to know, if the agent leaves now.</summary>
    public TravelNote Note => _wearer.NoteFor(Look, _folderCopy);

    /// <summary>Whether the client's last report had all types, which no library's has.</summary>
    public bool IsViewer { get; private set; }

    public double WakeAt => _alarm.Next;

    // FreshLinks says how a viewer comes by links that the grid has not, and another region may
    // have let that happen. There may be several, and a report names only the lowest.
    private bool HasGhostLinks => IsViewer && _departures.HasUnlinkedGarment;

    /// <summary>A ticket for all that has happened so far.</summary>
    public int Ticket => _timer.LastTicket;

    public bool HasServed(int ticket) => _timer.LastServed >= ticket;

    public bool HasFailed(int ticket) => _timer.LastFailed >= ticket;

    /// <summary>The simulator has done its own part of the arrival.</summary>
    public void Placed() => _timer.Recheck(0);

    /// <summary>The viewer has posted UpdateAvatarAppearance.</summary>
    public void Posted(int? version)
    {
        _timer.NoteChangeIsDone();
        _wearer.NotePost(version);
        if (!_timer.IsCurrent || version is null || version != Look?.FolderVersion)
        {
            _timer.Ask(Overtaking);
        }
    }

    /// <summary>The client has changed its inventory in a way that may touch the outfit.</summary>
    public void Changed(bool removes)
    {
        _timer.NoteChange(removes);
        _departures.NoteChange();
        _wearer.NoteActivity();
    }

    /// <summary>
    /// The client has linked to a wearable. Returns the seconds for which the link's confirmation
    /// has to be held back.
    /// </summary>
    public double Linked(Guid item)
    {
        Changed(removes: false);
        _departures.NoteLink(item);
        return _loading.NoteLink(item);
    }

    /// <summary>The client has saved an item's asset anew.</summary>
    public void Saved(Guid item)
    {
        Changed(removes: false);
        if (Look?.Worn.Any(worn => worn.ItemId == item) == true)
        {
            _wearer.NoteEditor();
        }
    }

    /// <summary>
    /// The client has sent AgentIsNowWearing, which also sets its presence's wearables.
    /// </summary>
    public void Reported(Wearing wearing)
    {
        Wearing report = wearing.Certain();
        bool confirmsLogin =
            !_hasReported && _timer.IsCurrent && Look is not null && report.Fits(Look.Folder);
        _hasReported = true;
        IsViewer = wearing.Lists(Wearing.TypeCount - 1);
        _mustRemind = !IsViewer && !report.HasShape;
        _mustRecord = true;
        _mayHideALayer = IsUnexplained(report);
        _departures.Hear(report);
        _loading.Hear(report);
        _wearer.NoteActivity();
        _timer.NoteChangeIsDone();
        if (!confirmsLogin)
        {
            _timer.Ask(Overtaking);
        }
    }

    /// <summary>
    /// The viewer's user has chosen Rebake, and it has asked for its folder's version.
    /// </summary>
    public void AskedToRecount()
    {
        _wearer.AskToRecount();
        _timer.Ask(Overtaking);
    }

    /// <summary>
    /// Somebody wants the outfit read again, and perhaps announced though it is the same.
    /// </summary>
    public void Asked(bool mustAnnounce)
    {
        _mustAnnounce |= mustAnnounce;
        _timer.Ask(Overtaking);
    }

    /// <param name="isNewHere">Whether the region has not shown or served all of it so far.</param>
    public void Baked(Appearance result, bool isNewHere)
    {
        if (_timer.IsOvertaken)
        {
            _timer.Discard();
            return;
        }
        if (Look is null && !_arrival.Wears(result))
        {
            End();
            return;
        }
        _departures.Read(result.Folder);
        if (!Departures.IsSameAs(_bakedDepartures))
        {
            _timer.Discard();
            return;
        }
        _departures.KeepOnly(Wearing.Of(result.Worn));
        _timer.Succeed(result.IsProvisional);
        PutOn(result, isNewHere);
    }

    public void Failed()
    {
        _timer.Fail();
        _observersWaitUntil = _observersWaitUntil < Alarm.Never ? Alarm.LongAgo : Alarm.Never;
    }

    public Step Next()
    {
        _alarm.Clear();
        if (_steps.Count == 0 && !_hasEnded)
        {
            Decide();
        }
        return _steps.Count > 0 ? _steps.Dequeue() : Step.Wait;
    }

    private void Decide()
    {
        if (_alarm.HasPassed(_observersWaitUntil))
        {
            _observersWaitUntil = Alarm.Never;
            _steps.Enqueue(Step.Announce);
        }
        if (Look is Appearance look && _timer.IsCurrent)
        {
            if (_loading.IsOver(look.Folder))
            {
                Settle(look);
            }
            else if (IsViewer && _loading.IsStuck(look.Folder))
            {
                End();
            }
        }
        if (_steps.Count == 0 && _timer.TryBegin())
        {
            _bakedDepartures = Departures;
            _steps.Enqueue(Step.Refresh);
        }
    }

    // The look is that of the folder as it is now, and the client has loaded it.
    private void Settle(Appearance look)
    {
        if (_departures.Weigh())
        {
            _mayHideALayer = false;
            _timer.Ask(0);
        }
        else if ((_mayHideALayer || HasGhostLinks) && !_departures.HasOpenReport)
        {
            End();
        }
        else if (_mustRecord && !_departures.HasOpenReport)
        {
            _mustRecord = false;
            _folderCopy =
                Departures.Types.Any() ? 0 : TravelNote.Fingerprint(Wearing.Of(look.Worn));
            _steps.Enqueue(Step.Record);
        }
        else if (_mustRemind && !_departures.HasOpenReport)
        {
            _mustRemind = false;
            _steps.Enqueue(Step.Remind);
        }
        else if (_wearer.TryToTell(look))
        {
            _loading.NoteMorph();
            _steps.Enqueue(Step.TellWearer);
        }
        else if (_wearer.TryToRecount())
        {
            _steps.Enqueue(Step.Recount);
        }
    }

    private void PutOn(Appearance result, bool isNewHere)
    {
        bool isAsArrived =
            Look is null && _arrival.Origin != Origin.Login && _arrival.Shows(result);

        // Abroad, a viewer drops Kiln's bakes some seconds before it sends its own.
        if (isAsArrived && _arrival.Origin != Origin.Abroad)
        {
            _wearer.NoteArrivalIn(result);
        }
        _steps.Enqueue(Step.Wear);
        if (_mustAnnounce || isNewHere || !(isAsArrived || result.LooksLike(Look)))
        {
            _steps.Enqueue(Step.Announce);
        }
        Look = result;
        _mustAnnounce = false;
        _mustRecord = true;
        _observersWaitUntil = Alarm.Never;
        if (_wearer.AwaitFolder(result.FolderVersion))
        {
            _timer.Recheck(_schedule.CatchingUp);
        }
    }

    // A library, which knows fewer types than a viewer, reports only when it is told to change. If
    // neither its report nor its folder shows the change, that is to an upper layer without a link.
    private bool IsUnexplained(Wearing report) =>
        report.Lists(Wearing.RecordedTypeCount - 1)
        && !IsViewer
        && _alarm.Now > _timer.ChangedAt + _schedule.Explanation;

    private void End()
    {
        _hasEnded = true;
        _steps.Enqueue(Step.HandOver);
    }
}
