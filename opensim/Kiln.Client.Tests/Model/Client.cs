namespace Kiln.Client.Tests.Model;

/// <summary>
/// What viewers and bots have in common: an outfit, and the rule for messages about it.
/// </summary>
internal abstract class Client(Timeline time, Simulator region)
{
    private Guid _ownBake;

    /// <summary>What the client has on, lowest first.</summary>
    public List<Item> Worn { get; protected set; } = [];

    /// <summary>The bake that the client sees on itself.</summary>
    public Guid Face { get; protected set; }

    public int LastLabel { get; protected set; } = -1;

    public List<int> Posts { get; } = [];

    public int Messages { get; private set; }

    /// <summary>
    /// When the client last did something, or will have finished what it is doing.
    /// </summary>
    public double DoneAt { get; protected set; }

    /// <summary>Whether the bake is one of what the client has on.</summary>
    public bool IsShownBy(Guid face) => face == Looks.IdOf(Worn) || face == _ownBake;

    protected Timeline Time => time;

    protected Simulator Region => region;

    protected Wire ToRegion { get; } = new(time);

    protected abstract int TypeCount { get; }

    public abstract void LogIn();

    public abstract void Change(IReadOnlyList<Item> off, IReadOnlyList<Item> on);

    public virtual void Recount(int version) => LastLabel = version;

    public virtual bool Receive(int label, Guid face)
    {
        Messages++;
        if (label <= LastLabel)
        {
            return false;
        }
        (LastLabel, Face) = (label, face);
        return true;
    }

    public void BakeForItself()
    {
        Guid id = Face = _ownBake = time.NewId();
        Guid cacheId = Looks.IdOf(Worn);
        ToRegion.Send(() => region.SetOwnBake(id, cacheId));
    }

    protected void Post(int version)
    {
        Posts.Add(version);
        time.After(
            time.Between(0.01, 0.3), () => region.Tell(follower => follower.Posted(version)));
    }

    /// <summary>AgentIsNowWearing has the lowest layer of each type.</summary>
    protected void Report(IReadOnlyList<Item> items, double lateness = 0)
    {
        var report = new Wearing(Enumerable.Range(0, TypeCount)
            .Select(type => (type, items.FirstOrDefault(item => item.Type == type).Id)));
        ToRegion.Send(() => region.Hear(report), lateness);
        DoneAt = Math.Max(DoneAt, time.Now + lateness);
    }

    protected void PutOn(IEnumerable<Item> items)
    {
        Worn = [.. items];
        _ownBake = Guid.Empty;
        Report(Worn, lateness: time.Chance(0.1) ? 1 : 0);
        if (region.Follower is null)
        {
            BakeForItself();
        }
    }
}
