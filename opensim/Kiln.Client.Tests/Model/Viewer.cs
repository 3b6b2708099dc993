namespace Kiln.Client.Tests.Model;

/// <summary>Firestorm, with its habits and its faults.</summary>
internal sealed class Viewer(Timeline time, Simulator region) : Client(time, region)
{
    private const double MorphSeconds = 0.65;

    private readonly HashSet<Item> _parsed = [];
    private double _morphEndsAt;
    private int _lastPost = -1;
    private int _loads;
    private int _unconfirmed;

    /// <summary>Its own idea of the Current Outfit folder.</summary>
    public List<Item> Links { get; } = [];

    public int Count { get; set; }

    public bool IsCountFrozen { get; set; }

    public bool IsEditing { get; set; }

    public bool IsBusy => _unconfirmed > 0;

    public double FastestLoad { get; set; } = 0.05;

    public double SlowestLoad { get; set; } = 0.5;

    /// <summary>By how much its removals can be overtaken.</summary>
    public double Lateness { get; set; }

    /// <summary>Whether it has read a wearable during a morph.</summary>
    public bool IsMisshapen { get; private set; }

    protected override int TypeCount => Wearing.TypeCount;

    public override void LogIn()
    {
        Links.AddRange(Region.Folder);
        Count = Region.Version;
        Update();
    }

    public override void Change(IReadOnlyList<Item> off, IReadOnlyList<Item> on)
    {
        foreach (Item item in off)
        {
            Links.Remove(item);
            CountOne();
            ToRegion.Send(() => Region.Unlink(item), Lateness);
        }
        DoneAt = Math.Max(DoneAt, Time.Now + Lateness);
        _unconfirmed += on.Count;
        foreach (Item item in on)
        {
            ToRegion.Send(() => Region.Link(item, () => Confirm(item)));
        }
        if (on.Count == 0)
        {
            Update();
        }
    }

    public void Rebake()
    {
        DoneAt = Math.Max(DoneAt, Time.Now);
        Time.After(0.05, () => Region.Tell(follower => follower.AskedToRecount()));
    }

    public override void Recount(int version)
    {
        base.Recount(version);
        Count = _lastPost = version;
    }

    public override bool Receive(int label, Guid face)
    {
        // The first message sets the shape at once.
        bool isFirst = LastLabel < 0;
        if (IsEditing || !base.Receive(label, face))
        {
            return false;
        }
        _morphEndsAt = isFirst ? 0 : Time.Now + MorphSeconds;
        return true;
    }

    /// <summary>It posts, loads what it lacks, and reports each step of putting that on.</summary>
    public void Update()
    {
        if (Region.Follower is not null && !IsEditing && Count > Math.Max(LastLabel, _lastPost))
        {
            Post(_lastPost = Count);
        }
        int load = ++_loads;
        Item[] outfit = [.. Links];
        Item[] lacking = [.. outfit.Except(_parsed)];
        double seconds = lacking.Length > 0 ? Time.Between(FastestLoad, SlowestLoad) : 0.05;
        DoneAt = Math.Max(DoneAt, Time.Now + seconds);
        Time.After(seconds, () =>
        {
            if (load == _loads)
            {
                IsMisshapen |= lacking.Length > 0 && Time.Now < _morphEndsAt;
                Time.Note($"the viewer has loaded {lacking.Length}; misshapen: {IsMisshapen}");
                _parsed.UnionWith(lacking);
                Dress(outfit);
            }
        });
    }

    private void Dress(Item[] outfit)
    {
        if (outfit.SequenceEqual(Worn))
        {
            return;
        }
        var garments = Worn.Select(item => item.Type).Where(type => !Wearing.IsBodyPart(type));
        foreach (int type in garments.Distinct().Order())
        {
            Report([.. Worn.Where(item => Wearing.IsBodyPart(item.Type) || item.Type > type)]);
        }
        PutOn(outfit);
    }

    private void Confirm(Item item)
    {
        Links.Add(item);
        CountOne();
        if (--_unconfirmed == 0)
        {
            Update();
        }
    }

    private void CountOne() => Count += IsCountFrozen ? 0 : 1;
}
