namespace Kiln.Client.Tests.Model;

/// <summary>LibreMetaverse. It posts only at its login, and need not change its folder.</summary>
internal sealed class Bot(Timeline time, Simulator region) : Client(time, region)
{
    private readonly List<Item> _links = [];

    public bool KeepsFolder { get; set; }

    protected override int TypeCount => Wearing.TypeCount - 1;

    public override void LogIn()
    {
        Worn = [.. Region.Folder];
        _links.AddRange(Worn);
        Post(Region.Version);
    }

    public override bool Receive(int label, Guid face)
    {
        if (label != 0)
        {
            return base.Receive(label, face);
        }
        Face = face;
        return true;
    }

    public override void Change(IReadOnlyList<Item> off, IReadOnlyList<Item> on)
    {
        if (KeepsFolder)
        {
            int[] types = [.. off.Concat(on).Select(item => item.Type)];
            foreach (Item item in _links.Where(item => types.Contains(item.Type)).ToArray())
            {
                _links.Remove(item);
                ToRegion.Send(() => Region.Unlink(item));
            }
            foreach (Item item in on)
            {
                _links.Add(item);
                ToRegion.Send(() => Region.Link(item, () => { }));
            }
        }
        PutOn(Worn.Except(off).Concat(on));
    }
}
