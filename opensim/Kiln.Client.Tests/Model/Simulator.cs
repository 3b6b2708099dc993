using System.Runtime.CompilerServices;

namespace Kiln.Client.Tests.Model;

/// <summary>
/// One resident's grid, its kilnd, and the region that it is in, around a real follower.
/// </summary>
internal sealed class Simulator(Timeline time)
{
    private readonly Wire _toClient = new(time);
    private double _lastConfirmation;
    private int _wakeUps;
    private Guid _cacheId;
    private int _serial;

    public Client Client { get; set; } = null!;

    /// <summary>Null where the client bakes for itself.</summary>
    public OutfitFollower? Follower { get; private set; }

    public List<Item> Folder { get; } = [];

    public int Version { get; set; } = 10;

    public bool IsAbroad { get; private set; }

    public bool IsKilnDown { get; private set; }

    /// <summary>The presence's wearables, which are also the avatar record's.</summary>
    public Wearing Wearables { get; set; } = Wearing.Unknown;

    public Guid Face { get; private set; }

    public List<Guid> Announced { get; } = [];

    public List<double> RefreshTimes { get; } = [];

    public void Arrive(Origin origin)
    {
        time.Note($"arrival from {origin}");
        IsAbroad = false;
        Face = origin == Origin.Login ? Guid.Empty : Face;
        var arrival = new Arrival(
            origin, TravelNote.FromSerial(_serial), Wearables, Looks.FacesWith(Face),
            Looks.FacesWith(_cacheId), [7]);
        Follower = new OutfitFollower(arrival, new Schedule(), () => time.Now);
        RefreshTimes.Clear();
        Tell(follower => follower.Placed());
    }

    public void LeaveKiln(bool goesAbroad)
    {
        Follower = null;
        IsAbroad = goesAbroad;
    }

    public void SetOutage(bool isDown)
    {
        IsKilnDown = isDown;
        if (!isDown)
        {
            Tell(follower => follower.Asked(mustAnnounce: false));
        }
    }

    public void Link(Item item, Action confirm)
    {
        Folder.Add(item);
        Version++;
        double hold = 0;
        Tell(follower => hold = follower.Linked(item.Id));
        _lastConfirmation = Math.Max(_lastConfirmation, time.Now + hold);
        time.At(_lastConfirmation, () => _toClient.Send(confirm));
    }

    public void Unlink(Item item)
    {
        if (!IsAbroad && Folder.Remove(item))
        {
            Version++;
        }
        Tell(follower => follower.Changed(removes: true));
    }

    public void Hear(Wearing report)
    {
        Wearables = report;
        Tell(follower => follower.Reported(report));
    }

    /// <summary>AgentSetAppearance, with a bake of the client's own.</summary>
    public void SetOwnBake(Guid id, Guid cacheId)
    {
        if (Follower is null)
        {
            (Face, _cacheId) = (id, cacheId);
            Announced.Add(id);
        }
    }

    public void Tell(
        Action<OutfitFollower> happening,
        [CallerArgumentExpression(nameof(happening))] string text = "")
    {
        time.Note(text);
        if (Follower is not OutfitFollower follower)
        {
            return;
        }
        happening(follower);
        for (Step step = follower.Next(); step != Step.Wait; step = follower.Next())
        {
            Take(follower, step);
        }
        _serial = follower.Note.ToSerial();
        int wakeUp = ++_wakeUps;
        time.At(follower.WakeAt, () =>
        {
            if (wakeUp == _wakeUps)
            {
                Tell(_ => { }, "alarm");
            }
        });
    }

    private void Take(OutfitFollower follower, Step step)
    {
        int label = follower.Label ?? 0;
        Guid face = Face;
        time.Note($"    {step}, at label {label} and version {Version}");
        switch (step)
        {
            case Step.Refresh:
                Refresh(follower, follower.Departures);
                break;
            case Step.Wear:
                Face = _cacheId = follower.Look!.Textures[Looks.Face];
                break;
            case Step.Announce:
                Announced.Add(face);
                break;
            case Step.Record:
                Wearables = Wearing.OfRecord(Wearing.Of(follower.Look!.Worn).Layers);
                break;
            case Step.TellWearer:
                _toClient.Send(() => Client.Receive(label, face));
                break;
            case Step.Recount:
                Version = Math.Max(Version, label);
                _toClient.Send(() => Client.Recount(label));
                break;
            case Step.HandOver:
                Follower = null;
                _toClient.Send(Client.BakeForItself);
                break;
        }
    }

    private void Refresh(OutfitFollower follower, Wearing departures)
    {
        RefreshTimes.Add(time.Now);
        time.After(time.Between(0, 0.05), () =>
        {
            Appearance? result = IsKilnDown ? null : Looks.Bake([.. Folder], Version, departures);
            time.After(time.Between(0, 0.2), () => Tell(now =>
            {
                if (now == follower && result is null)
                {
                    follower.Failed();
                }
                else if (now == follower)
                {
                    follower.Baked(result!, isNewHere: false);
                }
            }, "kilnd answers"));
        });
    }
}
